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
  [[nodiscard]] std::span<const MeshletTriangle> triangles() const {
    return std::span(geometry().triangles).subspan(meshlet().firstTriangle, meshlet().triangleCount);
  }
};

/// A meshlet's vertices as one lens sees them, which differ from the stored ones if they are strands'.
class ShownVertices {
 public:
  ShownVertices(const MeshletInView& meshlet, const Lens& lens);
  ShownVertices(const ShownVertices&) = delete;
  ShownVertices& operator=(const ShownVertices&) = delete;

  [[nodiscard]] std::span<const Vertex> all() const { return vertices_; }
  /// From the lens's anchor.
  [[nodiscard]] std::array<glm::vec3, 3> cornersOf(const MeshletTriangle& triangle) const {
    return {pose_.place(vertices_[triangle[0]].position), pose_.place(vertices_[triangle[1]].position),
            pose_.place(vertices_[triangle[2]].position)};
  }

 private:
  const Pose& pose_;
  std::span<const Vertex> vertices_;
  std::vector<Vertex> turned_;
};

}  // namespace gangway::render::raster
