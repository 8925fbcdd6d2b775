#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace gangway {

enum class Format {
  kGltf,
  kObj,
  kStl,
  kPly,
  kThreeMf,
  kVrml,
  kStep,
  kIges,
  kIfc,
  kRvm,
  kFbx,
  kDae,
  kThreeDs,
  kOff,
  kDxf
};

/// As in "glTF".
[[nodiscard]] std::string_view nameOf(Format format);

/// In lower case, with its dot.
[[nodiscard]] std::string extensionOf(const std::filesystem::path& file);

/// `file` without a closing ".gz", if it has one.
[[nodiscard]] std::filesystem::path withoutGz(const std::filesystem::path& file);

/// By the extension in any letter case, looking past a closing ".gz".
[[nodiscard]] std::optional<Format> formatByName(const std::filesystem::path& file);

/// For a model format that gangway does not read: what it is, and the export to make instead.
[[nodiscard]] std::optional<std::string> adviceForUnreadFormat(const std::filesystem::path& file);

/// What a file's format is judged by.
struct FileHead {
  /// The first 64 KiB or less.
  std::string bytes;
  std::uint64_t fileBytes = 0;

  [[nodiscard]] bool isGzip() const { return bytes.starts_with("\x1F\x8B\x08"); }
  [[nodiscard]] bool isZip() const { return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06"); }
};

/// Throws FileError.
[[nodiscard]] FileHead readHead(const std::filesystem::path& file);

[[nodiscard]] std::optional<Format> formatByContent(const FileHead& head);

/// The format that the content shows, or else the one that the name gives. Throws FileError if there is neither, or
/// if the content is plainly not a model.
[[nodiscard]] Format formatOf(const std::filesystem::path& file, const FileHead& head);

}  // namespace gangway
