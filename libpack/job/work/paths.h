#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

namespace gangway::packing {

/// Absolute, and through all the links that exist.
[[nodiscard]] std::filesystem::path realPathOf(const std::filesystem::path& path);
/// The same, but the last step is as the user wrote it, even if that is a link.
[[nodiscard]] std::filesystem::path fullPathOf(const std::filesystem::path& path);

/// The same however the paths are written.
[[nodiscard]] std::uint64_t hashOfPaths(std::span<const std::filesystem::path> paths);

}  // namespace gangway::packing
