#pragma once

#include <string>

#include "libbase/file.h"

namespace gangway::packing {

/// Throws FileError.
[[nodiscard]] inline std::string readWholeFile(const std::filesystem::path& path) {
  const File file = File::openToRead(path);
  std::string text(file.sizeBytes(), '\0');
  file.read(0, std::as_writable_bytes(std::span(text)));
  return text;
}

}  // namespace gangway::packing
