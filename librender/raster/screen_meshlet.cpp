#include "librender/raster/screen_meshlet.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/screen_meshlet.cpp"
#include <hwy/foreach_target.h>
// Highway needs this order.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

void projectAll(std::span<const Vertex> vertices, const Pose& pose, const Lens& lens, ScreenMeshlet& out) {
  static_assert(sizeof(Vertex) == 4 * sizeof(float));
  constexpr std::size_t kMostLanes = 8;
  const hn::CappedTag<float, kMostLanes> floats;
  const hn::RebindToSigned<decltype(floats)> ints;
  const auto all = [&](float value) HWY_ATTR { return hn::Set(floats, value); };
  const glm::vec2 guard = glm::vec2(lens.sizePixels) / 2.0F + static_cast<float>(kGuardPixels);
  const glm::ivec2 middle = (lens.sizePixels - 1) * (kSubpixels / 2);
  // Copied, since the compiler must assume that stores change them.
  const glm::mat3 matrix = lens.toScreen;
  const glm::vec3 eye = lens.eye;
  const glm::vec3 offset = pose.offset;
  const bool orthographic = lens.orthographic;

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
    const auto row = [&](const glm::mat3& by, int axis)
                         HWY_ATTR { return all(by[0][axis]) * x + all(by[1][axis]) * y + all(by[2][axis]) * z; };
    x = x + all(offset.x);
    y = y + all(offset.y);
    z = z + all(offset.z);
    if (pose.placed) {
      const auto placedX = row(pose.turn, 0) + all(pose.shift.x);
      const auto placedY = row(pose.turn, 1) + all(pose.shift.y);
      z = row(pose.turn, 2) + all(pose.shift.z);
      x = placedX;
      y = placedY;
    }
    x = x - all(eye.x);
    y = y - all(eye.y);
    z = z - all(eye.z);
    const auto depth = row(matrix, 2);
    const auto scale = orthographic ? all(1) : all(1) / depth;
    const auto across = row(matrix, 0) * scale;
    const auto up = row(matrix, 1) * scale;
    const auto inside = hn::RebindMask(
        ints,
        hn::And(depth >= all(kClipDepthMetres), hn::And(hn::Abs(across) <= all(guard.x), hn::Abs(up) <= all(guard.y))));
    const auto snappedX = hn::NearestInt(across * all(kSubpixels)) + hn::Set(ints, middle.x);
    const auto snappedY = hn::NearestInt(up * all(kSubpixels)) + hn::Set(ints, middle.y);
    hn::Store(hn::IfThenElse(inside, snappedX, hn::Set(ints, ScreenMeshlet::kNeedsClipping)), ints, &out.x[i]);
    hn::Store(hn::IfThenElseZero(inside, snappedY), ints, &out.y[i]);
    hn::Store(orthographic ? hn::Neg(depth) : scale, floats, &out.nearness[i]);
  }
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(projectAll);

}  // namespace

void projectVertices(std::span<const Vertex> vertices, const CutEntry& entry, const Lens& lens, ScreenMeshlet& out) {
  HWY_DYNAMIC_DISPATCH(projectAll)(vertices, entry.pose, lens, out);
  if (!entry.sectioned) return;
  for (const glm::vec4& plane : lens.sections) {
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (glm::dot(plane, glm::vec4(entry.place(vertices[i].position), 1)) < 0)
        out.x[i] = ScreenMeshlet::kNeedsClipping;
    }
  }
}

ScreenPoint snap(const glm::vec3& screen, const Lens& lens) {
  const float scale = 1 / lens.divisor(screen.z);
  const glm::ivec2 middle = (lens.sizePixels - 1) * (kSubpixels / 2);
  return {static_cast<std::int32_t>(std::lrint(screen.x * scale * kSubpixels)) + middle.x,
          static_cast<std::int32_t>(std::lrint(screen.y * scale * kSubpixels)) + middle.y,
          lens.orthographic ? -screen.z : scale};
}

}  // namespace gangway::render::raster
#endif
