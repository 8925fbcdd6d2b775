#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "libpack/import/cad/part21/exchange_file.h"

namespace gangway::packing {

/// A model that a STEP file keeps in another file.
struct ExternalDocument {
  /// As the referring file spells it.
  std::string name;
  /// False for a CAD system's own format.
  bool isStep = false;
  /// Where it is. Empty if it is missing or is not STEP.
  std::filesystem::path file;
};

/// Whether instances of this type may name an external document.
[[nodiscard]] bool namesDocuments(std::string_view type);

/// Each name once. Names were often written on Windows, so a file is looked for in any letter case: first by its path
/// from the referring file's folder, then by its name alone in that folder. Throws BadInstance.
[[nodiscard]] std::vector<ExternalDocument> externalDocuments(const ExchangeFile& file, const Decoder& decoder);

}  // namespace gangway::packing
