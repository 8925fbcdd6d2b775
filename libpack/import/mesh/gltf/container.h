#pragma once

#include <filesystem>
#include <optional>

#include "libpack/import/mesh/common/file_range.h"

namespace gangway::packing::gltf {

/// Where a file keeps its JSON and, if it is a GLB, its binary chunk.
struct Container {
  bool isGlb = false;
  FileRange json;
  std::optional<FileRange> binary;
};

/// Goes by the file's contents, not its name. Throws BadContent.
[[nodiscard]] Container openContainer(const std::filesystem::path& file);

}  // namespace gangway::packing::gltf
