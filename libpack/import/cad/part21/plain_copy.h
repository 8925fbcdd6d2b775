#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "libpack/import/cad/part21/exchange_file.h"

namespace gangway::packing {

struct PlainCopyOptions {
  /// For the copy's header.
  std::string schema;
  /// New names for external documents, whose stated folders are then dropped.
  std::map<std::string, std::string> documentNames;
};

/// Writes `file` in the one form that every library reads: ASCII, capital keywords, no comments, an instance a line.
/// Returns a description of the first reference that leads nowhere, or nothing if none does. Throws FileError.
std::string writePlainCopy(const ExchangeFile& file, const std::filesystem::path& copy,
                           const PlainCopyOptions& options);

}  // namespace gangway::packing
