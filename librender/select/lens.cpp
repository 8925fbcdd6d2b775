#include "librender/select/lens.h"

#include <array>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

#include "librender/draw/shading.h"
#include "librender/select/review.h"

namespace gangway {
namespace {

constexpr auto kNear = static_cast<float>(kNearMetres);
/// Covers the rounding here, and a rasteriser's snapping of vertices.
constexpr float kSlackPixels = 1.0F / 32;

}  // namespace

Lens::Lens(const View& view, const Grid& grid)
    : sizePixels(view.sizePixels),
      focalPixels(static_cast<float>(view.sizePixels.y / 2.0 / std::tan(glm::radians(view.camera.fovDegrees) / 2))),
      anchor(glm::round(view.camera.eye / grid.stepMetres()) * grid.stepMetres()),
      eye(view.camera.eye - anchor) {
  const glm::mat3 axes(axesOf(view.camera));
  toScreen = glm::transpose(glm::mat3(axes[0] * focalPixels, axes[1] * focalPixels, axes[2]));
  if (!view.review) return;
  for (const glm::dvec4& plane : view.review->sections()) {
    sections.emplace_back(-glm::dvec3(plane), plane.w - glm::dot(glm::dvec3(plane), anchor));
  }
}

bool Lens::touches(const Box& metres) const {
  const double toCornerMetres = kNearMetres * glm::length(glm::vec3(glm::vec2(sizePixels) / (2 * focalPixels), 1));
  return metres.grown(2 * toCornerMetres).contains(anchor + glm::dvec3(eye));
}

ScreenBox Lens::project(const FloatBox& box) const {
  std::array<glm::vec3, 8> corners{toScreen * (box.min - eye)};
  for (int axis = 0; axis < 3; ++axis) {
    const glm::vec3 side = toScreen[axis] * box.size()[axis];
    for (int i = 0; i < 1 << axis; ++i) corners[i + (1 << axis)] = corners[i] + side;
  }
  FloatBox seen;
  const auto add = [&](const glm::vec3& point) { seen.add(glm::vec3(point.x, point.y, 1) * (1 / point.z)); };
  for (int i = 0; i < 8; ++i) {
    if (corners[i].z >= kNear) {
      add(corners[i]);
      continue;
    }
    // Where its edges leave the near plane stands in for a corner behind it. Half as near allows for rounding.
    for (const int bit : {1, 2, 4}) {
      const glm::vec3& ahead = corners[i ^ bit];
      if (ahead.z < kNear) continue;
      const glm::vec3 crossing = glm::mix(corners[i], ahead, (kNear - corners[i].z) / (ahead.z - corners[i].z));
      add({crossing.x, crossing.y, kNear});
      add({crossing.x, crossing.y, kNear / 2});
    }
  }
  if (seen.empty()) return {};
  const glm::vec2 size(sizePixels);
  const glm::vec2 low = glm::clamp(glm::vec2(seen.min) + size / 2.0F + (0.5F - kSlackPixels), glm::vec2(0), size);
  const glm::vec2 high = glm::clamp(glm::vec2(seen.max) + size / 2.0F + (0.5F + kSlackPixels), glm::vec2(0), size);
  return {{glm::ivec2(low), glm::ivec2(high) - 1}, seen.max.z * (1 + 2 * kMostDepthBias)};
}

float Lens::pixelsPerMetre(const FloatBox& box, const ScreenBox& screen) const {
  const float distance = std::max(static_cast<float>(box.distanceTo(eye)), kNear);
  if (screen.pixels.empty()) return focalPixels / distance;
  // Away from the axis, perspective stretches lengths by the secant of the angle, besides dividing them by the depth.
  const glm::vec2 middle = glm::vec2(sizePixels) / 2.0F;
  const glm::vec2 outermost =
      glm::max(middle - glm::vec2(screen.pixels.min), glm::vec2(screen.pixels.max + 1) - middle);
  const float slant = glm::length(glm::vec3(outermost, focalPixels));
  return slant * std::min(screen.nearness, slant / (focalPixels * distance));
}

}  // namespace gangway
