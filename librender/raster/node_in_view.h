#pragma once

#include <atomic>
#include <mutex>

#include "librender/frame/shading.h"
#include "librender/raster/screen_meshlet.h"

namespace gangway::render::raster {

/// What the tiles of one frame share about a drawn entry. It is filled in by the first tile that cannot cull it.
struct NodeInView {
  const CutEntry* entry = nullptr;
  /// A copy of the entry's. Every tile tests every node, and the entries lie in another order, far apart.
  ScreenBox screen;
  std::once_flag prepared;
  /// One for each meshlet.
  std::vector<ScreenBox> boxes;
  /// Some tile sees one of its triangles.
  std::atomic<bool> shows = false;
};

struct MeshletInView {
  NodeInView* node = nullptr;
  std::uint32_t index = 0;

  [[nodiscard]] const Geometry& geometry() const { return node->entry->node->geometry; }
  [[nodiscard]] const Meshlet& meshlet() const { return geometry().meshlets[index]; }
  [[nodiscard]] std::span<const Vertex> vertices() const {
    return std::span(geometry().vertices).subspan(meshlet().firstVertex, meshlet().vertexCount);
  }
  [[nodiscard]] std::span<const MeshletTriangle> triangles() const {
    return std::span(geometry().triangles).subspan(meshlet().firstTriangle, meshlet().triangleCount);
  }
  /// From the lens's anchor.
  [[nodiscard]] std::array<glm::vec3, 3> cornersOf(const MeshletTriangle& triangle) const {
    const Vertex* first = vertices().data();
    const Pose& pose = node->entry->pose;
    return {pose.place(first[triangle[0]].position), pose.place(first[triangle[1]].position),
            pose.place(first[triangle[2]].position)};
  }
};

}  // namespace gangway::render::raster
