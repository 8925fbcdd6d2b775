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

[[nodiscard]] inline bool holdsExactly(const std::filesystem::path& path, const std::string& bytes) {
  std::error_code absent;
  return std::filesystem::file_size(path, absent) == bytes.size() && readWholeFile(path) == bytes;
}

}  // namespace gangway::packing
