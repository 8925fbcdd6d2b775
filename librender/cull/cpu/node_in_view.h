#pragma once

#include <mutex>

#include "librender/cull/cpu/clip.h"
#include "librender/draw/shading.h"

namespace gangway {

/// What the tiles of one frame share about a drawn entry. It is filled in by the first tile that cannot cull it.
struct NodeInView {
  const CutEntry* entry = nullptr;
  /// Meshlets are numbered through the whole frame, and a triangle's id is made of that and its place in the meshlet.
  std::uint32_t firstMeshlet = 0;
  std::once_flag prepared;
  std::vector<ScreenBox> boxes;
  std::vector<Colour> palette;

  [[nodiscard]] const Geometry& geometry() const { return entry->node->geometry; }
  [[nodiscard]] std::span<const Vertex> verticesOf(const Meshlet& meshlet) const {
    return std::span(geometry().vertices).subspan(meshlet.firstVertex, meshlet.vertexCount);
  }
  [[nodiscard]] std::span<const MeshletTriangle> trianglesOf(const Meshlet& meshlet) const {
    return std::span(geometry().triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount);
  }
  /// From the lens's anchor.
  [[nodiscard]] std::array<glm::vec3, 3> cornersOf(const Meshlet& meshlet, const MeshletTriangle& triangle) const {
    const Vertex* first = &geometry().vertices[meshlet.firstVertex];
    return {first[triangle[0]].position + entry->offset, first[triangle[1]].position + entry->offset,
            first[triangle[2]].position + entry->offset};
  }
};

}  // namespace gangway
