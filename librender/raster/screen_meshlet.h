#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "librender/frame/visible_set.h"

namespace gangway::render::raster {

/// Vertices are snapped to 1/256 of a pixel, as in OpenGL's rasterisers.
constexpr int kSubpixelBits = 8;
constexpr int kSubpixels = 1 << kSubpixelBits;

/// Vertices are clipped a little beyond the near plane, so that no depth rank makes GL clip them again.
constexpr float kClipDepthMetres = 1.01F * static_cast<float>(kNearMetres);

/// One eye's lens, with what rasterising needs besides.
struct Optics : Lens {
  /// As far from the picture's middle as the rasteriser's whole numbers reach.
  static constexpr float kFarthestPixels = 8000;

  explicit Optics(const Lens& lens, glm::vec2 reach = glm::vec2(kFarthestPixels));

  /// Triangles are clipped this far from the picture's middle.
  glm::vec2 reachPixels;
  /// The reverse of `toScreen`.
  glm::mat3 fromScreen;
};

struct ScreenPoint {
  /// In subpixels, from the centre of the bottom left pixel.
  std::int32_t x = 0;
  std::int32_t y = 0;
  /// The reciprocal of the depth in metres, or its negative if the lens is orthographic: linear over the picture in
  /// each.
  float nearness = 0;
};

/// Twice the area in square subpixels, positive if the corners run anticlockwise.
[[nodiscard]] inline std::int64_t signedArea(const ScreenPoint& a, const ScreenPoint& b, const ScreenPoint& c) {
  return std::int64_t{b.x - a.x} * (c.y - a.y) - std::int64_t{c.x - a.x} * (b.y - a.y);
}

struct alignas(16) ScreenVertex : ScreenPoint {
  /// The `x` of one that is too near, out of reach, or cut away by a section.
  static constexpr std::int32_t kNeedsClipping = -(1 << 30);

  PackedNormal normal;
  std::uint16_t paint = 0;
};

/// The vertices of one meshlet, projected and snapped.
using ScreenMeshlet = std::array<ScreenVertex, kMaxMeshletVertices>;

/// The results are the same on every processor. Sections are heeded if it is `sectioned`.
void projectVertices(std::span<const Vertex> vertices, const Pose& pose, bool sectioned, const Optics& optics,
                     ScreenMeshlet& out);

/// For each vertex, a bit for each side of `pixels`, for the near plane and for each section that it lies beyond.
/// A triangle whose corners share a bit does not show there.
void findOutcodes(std::span<const Vertex> vertices, const Pose& pose, const Lens& lens, const PixelRect& pixels,
                  std::array<std::int32_t, kMaxMeshletVertices>& out);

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
