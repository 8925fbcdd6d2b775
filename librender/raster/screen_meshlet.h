#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "librender/frame/visible_set.h"

namespace gangway::render::raster {

/// Vertices are snapped to 1/256 of a pixel, as in OpenGL's rasterisers.
constexpr int kSubpixelBits = 8;
constexpr int kSubpixels = 1 << kSubpixelBits;

struct ScreenPoint {
  /// In subpixels, from the centre of the bottom left pixel.
  std::int32_t x = 0;
  std::int32_t y = 0;
  /// The reciprocal of the depth in metres, or its negative if the lens is orthographic: linear over the picture in
  /// each.
  float nearness = 0;
};

/// Vertices are clipped a little beyond the near plane, so that no depth rank makes GL clip them again.
constexpr float kClipDepthMetres = 1.01F * static_cast<float>(kNearMetres);

/// The vertices of one meshlet, projected and snapped.
struct ScreenMeshlet {
  /// The `x` of a vertex that is too near, beyond the guard band, or cut away by a section.
  static constexpr std::int32_t kNeedsClipping = -(1 << 30);

  alignas(64) std::array<std::int32_t, kMaxMeshletVertices> x;
  alignas(64) std::array<std::int32_t, kMaxMeshletVertices> y;
  alignas(64) std::array<float, kMaxMeshletVertices> nearness;

  [[nodiscard]] ScreenPoint operator[](std::size_t vertex) const { return {x[vertex], y[vertex], nearness[vertex]}; }
};

/// Projects the vertices of a meshlet of `entry`. The results are the same on every processor.
void projectVertices(std::span<const Vertex> vertices, const CutEntry& entry, const Lens& lens, ScreenMeshlet& out);

/// What `projectVertices` does before it snaps, for one position from the anchor.
[[nodiscard]] inline glm::vec3 toScreen(const glm::vec3& position, const Lens& lens) {
  const glm::vec3 fromEye = position - lens.eye;
  return lens.toScreen[0] * fromEye.x + lens.toScreen[1] * fromEye.y + lens.toScreen[2] * fromEye.z;
}

/// And how it snaps the result.
[[nodiscard]] ScreenPoint snap(const glm::vec3& screen, const Lens& lens);

/// The reverse of `snap`, which GL snaps to the same point.
[[nodiscard]] inline glm::vec3 unsnap(const ScreenPoint& point, const Lens& lens) {
  const glm::ivec2 fromMiddle = glm::ivec2(point.x, point.y) - (lens.sizePixels - 1) * (kSubpixels / 2);
  if (lens.orthographic) return {glm::vec2(fromMiddle) * (1.0F / kSubpixels), -point.nearness};
  const float depth = 1 / point.nearness;
  return {glm::vec2(fromMiddle) * (depth / kSubpixels), depth};
}

}  // namespace gangway::render::raster
