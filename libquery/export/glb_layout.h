#pragma once

#include <span>
#include <vector>

#include "formats/store/part.h"
#include "libbase/gltf/glb_document.h"

namespace gangway::query {

struct GlbMesh {
  /// Metres, in the store's frame. Vertices are floats, so they are kept small by being measured from here.
  glm::dvec3 origin{0};
  std::vector<GlbPrimitive> primitives;
};

/// From the store's frame, with Z up, to glTF's, with Y up.
[[nodiscard]] inline glm::dvec3 toGltfFrame(const glm::dvec3& point) { return {point.x, point.z, 0 - point.y}; }

/// All that comes before the arrays, in a file where they hold `totals`. There is a mesh for each part; one with no
/// primitives is left out.
[[nodiscard]] Bytes glbHead(std::span<const Part> parts, std::span<const GlbMesh> meshes, const GlbCounts& totals);

}  // namespace gangway::query
