#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include "formats/sources/known_formats.h"

namespace gangway::packing {

/// What a file's format is judged by.
struct FileHead {
  /// The first 64 KiB or less.
  std::string bytes;
  std::uint64_t fileBytes = 0;

  [[nodiscard]] bool isGzip() const { return bytes.starts_with("\x1F\x8B\x08"); }
  [[nodiscard]] bool isSevenZip() const { return bytes.starts_with("7z\xBC\xAF\x27\x1C"); }
  [[nodiscard]] bool isZip() const { return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06"); }
};

/// Throws FileError.
[[nodiscard]] FileHead readHead(const std::filesystem::path& file);

[[nodiscard]] std::optional<Format> formatByContent(const FileHead& head);

/// The format that the content shows, or else the one that the name gives. Throws FileError if there is neither, or
/// if the content is plainly not a model.
[[nodiscard]] Format formatOf(const std::filesystem::path& file, const FileHead& head);

}  // namespace gangway::packing
