#pragma once

#include <span>

#include "bench/common/source_model.h"
#include "cmake/compat/embree.h"

namespace gangway::bench {

/// An empty Embree scene. Like its geometry, it lasts as long as the program.
RTCScene newRayScene();

/// Copies the meshes' triangles, as they are placed, into one new geometry of the scene.
void attachTriangles(RTCScene scene, std::span<const PlacedMesh> meshes);

/// Adds an instance of `shape`, which is a committed scene.
void attachInstance(RTCScene scene, RTCScene shape, const aiMatrix4x4& placement);

}  // namespace gangway::bench
