#pragma once

#include <span>

#include "formats/store/strand.h"

namespace gangway::inline formats {

// GL wants four vertices and two triangles for each strand. The processor needs only one vertex at each end, since the
// triangles are alike in every meshlet, and most of a coarse level is strands.

/// Leaves each strand its first and its third vertex, and no triangles but in its meshlet's count.
void halveStrands(Geometry& geometry);

/// What that would take from the size of a geometry that is still packed. Nothing, if it is malformed.
[[nodiscard]] DecodedSize savedByHalving(std::span<const std::byte> packed);

/// Of any meshlet, halved or not.
[[nodiscard]] std::span<const MeshletTriangle> trianglesOf(const Geometry& geometry, const Meshlet& meshlet);

}  // namespace gangway::inline formats
