#include "librender/cull/cpu/screen_meshlet.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/cull/cpu/screen_meshlet.cpp"
#include <hwy/foreach_target.h>
// Highway needs this order.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gangway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

void projectAll(std::span<const Vertex> vertices, const glm::vec3& offset, const Lens& lens, ScreenMeshlet& out) {
  static_assert(sizeof(Vertex) == 4 * sizeof(float));
  constexpr std::size_t kMostLanes = 8;
  const hn::CappedTag<float, kMostLanes> floats;
  const hn::RebindToSigned<decltype(floats)> ints;
  const auto all = [&](float value) HWY_ATTR { return hn::Set(floats, value); };
  const glm::vec2 guard = glm::vec2(lens.sizePixels) / 2.0F + static_cast<float>(kGuardPixels);
  const glm::ivec2 middle = (lens.sizePixels - 1) * (kSubpixels / 2);
  const glm::mat3 matrix = lens.toScreen;

  for (std::size_t i = 0; i < vertices.size(); i += hn::Lanes(floats)) {
    const Vertex* from = &vertices[i];
    std::array<Vertex, kMostLanes> tail;
    if (i + hn::Lanes(floats) > vertices.size()) {
      for (std::size_t lane = 0; lane < kMostLanes; ++lane)
        tail[lane] = vertices[std::min(i + lane, vertices.size() - 1)];
      from = tail.data();
    }
    hn::Vec<decltype(floats)> x;
    hn::Vec<decltype(floats)> y;
    hn::Vec<decltype(floats)> z;
    hn::Vec<decltype(floats)> unused;
    hn::LoadInterleaved4(floats, reinterpret_cast<const float*>(from), x, y, z, unused);
    x = x + all(offset.x) - all(lens.eye.x);
    y = y + all(offset.y) - all(lens.eye.y);
    z = z + all(offset.z) - all(lens.eye.z);
    const auto row = [&](int axis) HWY_ATTR {
      return all(matrix[0][axis]) * x + all(matrix[1][axis]) * y + all(matrix[2][axis]) * z;
    };
    const auto depth = row(2);
    const auto nearness = all(1) / depth;
    const auto across = row(0) * nearness;
    const auto up = row(1) * nearness;
    const auto inside = hn::RebindMask(
        ints,
        hn::And(depth >= all(kClipDepthMetres), hn::And(hn::Abs(across) <= all(guard.x), hn::Abs(up) <= all(guard.y))));
    const auto snappedX = hn::NearestInt(across * all(kSubpixels)) + hn::Set(ints, middle.x);
    const auto snappedY = hn::NearestInt(up * all(kSubpixels)) + hn::Set(ints, middle.y);
    hn::Store(hn::IfThenElse(inside, snappedX, hn::Set(ints, ScreenMeshlet::kNeedsClipping)), ints, &out.x[i]);
    hn::Store(hn::IfThenElseZero(inside, snappedY), ints, &out.y[i]);
    hn::Store(nearness, floats, &out.nearness[i]);
  }
}

}  // namespace
}  // namespace gangway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway {
namespace {

HWY_EXPORT(projectAll);

}  // namespace

void projectVertices(std::span<const Vertex> vertices, const CutEntry& entry, const Lens& lens, ScreenMeshlet& out) {
  HWY_DYNAMIC_DISPATCH(projectAll)(vertices, entry.offset, lens, out);
  if (!entry.sectioned) return;
  for (const glm::vec4& plane : lens.sections) {
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (glm::dot(plane, glm::vec4(vertices[i].position + entry.offset, 1)) < 0)
        out.x[i] = ScreenMeshlet::kNeedsClipping;
    }
  }
}

ScreenPoint snap(const glm::vec3& screen, const Lens& lens) {
  const float nearness = 1 / screen.z;
  const glm::ivec2 middle = (lens.sizePixels - 1) * (kSubpixels / 2);
  return {static_cast<std::int32_t>(std::lrint(screen.x * nearness * kSubpixels)) + middle.x,
          static_cast<std::int32_t>(std::lrint(screen.y * nearness * kSubpixels)) + middle.y, nearness};
}

}  // namespace gangway
#endif
