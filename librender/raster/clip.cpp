#include "librender/raster/clip.h"

#include <algorithm>
#include <utility>

namespace gangway::render::raster {
namespace {

/// Doubles, because a long triangle is cut down to a few millimetres beside the eye.
struct Corner {
  glm::dvec3 screen;
  glm::dvec3 position;
  glm::dvec3 weights;
};

struct Polygon {
  std::array<Corner, kMaxClippedCorners> corners;
  std::size_t count = 0;

  /// Sutherland and Hodgman's step: keeps where `height` is not negative.
  template <class Height>
  void keep(const Height& height) {
    if (std::all_of(corners.begin(), corners.begin() + count,
                    [&](const Corner& corner) { return height(corner) >= 0; })) {
      return;
    }
    std::array<Corner, kMaxClippedCorners> before;
    const std::size_t had = std::exchange(count, 0);
    std::copy_n(corners.begin(), had, before.begin());
    for (std::size_t i = 0; i < had; ++i) {
      const Corner& from = before[i];
      const Corner& to = before[i + 1 == had ? 0 : i + 1];
      const bool fromInside = height(from) >= 0;
      if (fromInside && count < corners.size()) corners[count++] = from;
      if (fromInside == (height(to) >= 0) || count == corners.size()) continue;
      const Corner& in = fromInside ? from : to;
      const Corner& out = fromInside ? to : from;
      const double t = height(in) / (height(in) - height(out));
      corners[count++] = {glm::mix(in.screen, out.screen, t), glm::mix(in.position, out.position, t),
                          glm::mix(in.weights, out.weights, t)};
    }
  }
};

}  // namespace

void clipTriangle(const std::array<glm::vec3, 3>& positions, const Optics& lens, ClippedTriangle& out) {
  out.count = 0;
  const std::array screen{toScreen(positions[0], lens), toScreen(positions[1], lens), toScreen(positions[2], lens)};
  Polygon polygon;
  for (int k = 0; k < 3; ++k) polygon.corners[polygon.count++] = {screen[k], positions[k], glm::dmat3(1)[k]};

  for (const glm::vec4& plane : lens.sections) {
    polygon.keep([&](const Corner& corner) { return glm::dot(plane, glm::vec4(corner.position, 1)); });
  }
  polygon.keep([](const Corner& corner) { return corner.screen.z - kClipDepthMetres; });
  const auto divisorOf = [&](const Corner& corner) { return lens.orthographic ? 1 : corner.screen.z; };
  for (int axis = 0; axis < 2; ++axis) {
    const double guard = lens.reachPixels[axis];
    polygon.keep([&](const Corner& corner) { return guard * divisorOf(corner) - corner.screen[axis]; });
    polygon.keep([&](const Corner& corner) { return guard * divisorOf(corner) + corner.screen[axis]; });
  }
  if (polygon.count < 3) return;
  for (; out.count < polygon.count; ++out.count) {
    const Corner& corner = polygon.corners[out.count];
    out.corners[out.count] = {snap(corner.screen, lens), corner.weights};
  }
}

}  // namespace gangway::render::raster
