#pragma once

#include <filesystem>

namespace gangway::packing {

/// Unpacks a gzipped source into the new folder `folder`, and returns the plain file. What the source may refer to
/// (materials, buffers, textures, attributes) is linked beside it, or unpacked too. Throws FileError.
[[nodiscard]] std::filesystem::path gunzipSource(const std::filesystem::path& file,
                                                 const std::filesystem::path& folder);

}  // namespace gangway::packing
