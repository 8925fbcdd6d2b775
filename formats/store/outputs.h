#pragma once

#include <filesystem>
#include <span>

namespace gangway::inline formats {

// What a command checks before it writes a file that the user has named.

/// Through any links. Neither need exist.
[[nodiscard]] bool isSameFile(const std::filesystem::path& a, const std::filesystem::path& b);

/// Whether the file begins as a store does, allowing for damage. False if it is empty or cannot be read.
[[nodiscard]] bool beginsLikeStore(const std::filesystem::path& file);

/// Throws FileError if `output` is one of `inputs`, by any name. Empty paths are passed over.
void refuseToReplace(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs);

/// For an output that is neither. Throws FileError if it would replace a store, or the views file beside one.
void refuseToReplaceStoreOrViews(const std::filesystem::path& output);

}  // namespace gangway::inline formats
