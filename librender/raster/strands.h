#pragma once

#include <span>

#include "librender/frame/pose.h"

namespace gangway::render::raster {

using MeshletVertices = std::array<Vertex, kMaxMeshletVertices>;

/// A meshlet's vertices as a lens sees them: the stored ones, or those of strands, turned to the eye in `room`.
[[nodiscard]] std::span<const Vertex> shownVertices(const Geometry& geometry, const Meshlet& meshlet, const Pose& pose,
                                                    const Lens& lens, MeshletVertices& room);

}  // namespace gangway::render::raster
