#pragma once

#include <optional>
#include <vector>

#include "libpack/import/sink.h"

namespace gangway::packing {

enum class Boolean { kSubtract, kIntersect };

/// Applies each of `tools` to `solid` in turn, with Carve. All are closed meshes, in metres. The result may be empty.
/// Nothing if a mesh is not closed or Carve fails.
///
/// Tools are first grown by 0.02 to 0.05 mm, so that an opening which is flush with its wall leaves no skin.
/// Carve runs in a child process, because on some solids it crashes or never ends.
[[nodiscard]] std::optional<Mesh> applyBoolean(const Mesh& solid, Boolean operation, const std::vector<Mesh>& tools);

}  // namespace gangway::packing
