#include "librender/raster/clip.h"

#include <algorithm>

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
    const Polygon before = *this;
    count = 0;
    for (std::size_t i = 0; i < before.count; ++i) {
      const Corner& from = before.corners[i];
      const Corner& to = before.corners[(i + 1) % before.count];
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

bool plainlyMisses(const std::array<glm::vec3, 3>& screen, const Lens& lens, const PixelRect& pixels) {
  const glm::vec2 low = glm::vec2(pixels.min) - glm::vec2(lens.sizePixels) / 2.0F;
  const glm::vec2 high = glm::vec2(pixels.max + 1) - glm::vec2(lens.sizePixels) / 2.0F;
  unsigned beyond = ~0U;
  for (const glm::vec3& at : screen) {
    const float w = lens.divisor(at.z);
    beyond &= unsigned{at.z < kClipDepthMetres} | unsigned{at.x < low.x * w} << 1 | unsigned{at.x > high.x * w} << 2 |
              unsigned{at.y < low.y * w} << 3 | unsigned{at.y > high.y * w} << 4;
  }
  return beyond != 0;
}

}  // namespace

void clipTriangle(const std::array<glm::vec3, 3>& positions, const Lens& lens, const PixelRect& pixels,
                  ClippedTriangle& out) {
  out.count = 0;
  const std::array screen{toScreen(positions[0], lens), toScreen(positions[1], lens), toScreen(positions[2], lens)};
  if (plainlyMisses(screen, lens, pixels)) return;
  Polygon polygon;
  for (int k = 0; k < 3; ++k) polygon.corners[polygon.count++] = {screen[k], positions[k], glm::dmat3(1)[k]};

  for (const glm::vec4& plane : lens.sections) {
    polygon.keep([&](const Corner& corner) { return glm::dot(plane, glm::vec4(corner.position, 1)); });
  }
  polygon.keep([](const Corner& corner) { return corner.screen.z - kClipDepthMetres; });
  const auto divisorOf = [&](const Corner& corner) { return lens.orthographic ? 1 : corner.screen.z; };
  for (int axis = 0; axis < 2; ++axis) {
    const double guard = lens.sizePixels[axis] / 2.0 + kGuardPixels;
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
