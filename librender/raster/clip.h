#pragma once

#include "libquery/looks/review.h"
#include "librender/raster/screen_meshlet.h"

namespace gangway::render::raster {

constexpr std::size_t kMaxClippedCorners = 3 + 5 + kMaxSections;

/// What is left of a triangle within reach, the near plane and the sections. It is convex.
struct ClippedTriangle {
  struct Corner {
    ScreenPoint point;
    /// Its weights over the triangle's own corners.
    glm::vec3 weights;
  };

  std::array<Corner, kMaxClippedCorners> corners;
  /// 0, or at least 3.
  std::size_t count = 0;
};

/// From the lens's anchor.
[[nodiscard]] inline std::array<glm::vec3, 3> cornersOf(const MeshletTriangle& triangle,
                                                        std::span<const Vertex> vertices, const Pose& pose) {
  return {pose.place(vertices[triangle[0]].position), pose.place(vertices[triangle[1]].position),
          pose.place(vertices[triangle[2]].position)};
}

/// Clips a triangle given from the lens's anchor, and sets `out`. Triangles that share an edge cut it at the same
/// points.
void clipTriangle(const std::array<glm::vec3, 3>& positions, const Optics& lens, ClippedTriangle& out);

}  // namespace gangway::render::raster
