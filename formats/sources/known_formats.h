#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace gangway::inline formats {

// What the name of a source says of its format.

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

/// Whether it is called a tar file, compressed or not.
[[nodiscard]] bool isNamedLikeTar(const std::filesystem::path& file);
/// Whether it is called a zip, 7z or tar file, each of which stands for a folder.
[[nodiscard]] bool isNamedLikeArchive(const std::filesystem::path& file);

/// For a model format that gangway does not read: what it is, and the export to make instead.
[[nodiscard]] std::optional<std::string> adviceForUnreadFormat(const std::filesystem::path& file);

}  // namespace gangway::inline formats
