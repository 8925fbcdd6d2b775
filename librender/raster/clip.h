#pragma once

#include "libquery/looks/review.h"
#include "librender/raster/screen_meshlet.h"

namespace gangway::render::raster {

constexpr std::size_t kMaxClippedCorners = 3 + 5 + kMaxSections;

/// What is left of a triangle inside the guard band, the near plane and the sections. It is convex.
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

/// Clips a triangle given from the lens's anchor, and sets `out`. Triangles that share an edge cut it at the same
/// points. One that plainly misses `pixels` comes out empty.
void clipTriangle(const std::array<glm::vec3, 3>& positions, const Lens& lens, const PixelRect& pixels,
                  ClippedTriangle& out);

}  // namespace gangway::render::raster
