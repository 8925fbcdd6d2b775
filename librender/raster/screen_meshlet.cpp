#include "librender/raster/screen_meshlet.h"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/screen_meshlet.cpp"
#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/foreach_target.h>

#include "librender/raster/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

static_assert(sizeof(Vertex) == 4 * sizeof(float) && sizeof(ScreenVertex) == sizeof(Vertex));

/// The last vertex stands in for those beyond it.
HWY_INLINE Quads loadVertices(std::span<const Vertex> vertices, std::size_t first) {
  if (first + kLanes <= vertices.size()) return loadQuads([&](int lane) { return &vertices[first + lane]; });
  return loadQuads([&](int lane) { return &vertices[std::min(first + lane, vertices.size() - 1)]; });
}

HWY_INLINE Vectors placed(const Quads& vertices, const Pose& pose) {
  const Vectors at = Vectors{vertices.a, vertices.b, vertices.c} + vectors(pose.offset);
  return pose.placed ? pose.turn * at + vectors(pose.shift) : at;
}

HWY_INLINE FloatMask cutAway(const Vectors& at, const glm::vec4& plane) {
  return (floats(plane.x) * at.x + floats(plane.y) * at.y) + (floats(plane.z) * at.z + floats(plane.w)) < floats(0.0F);
}

void projectAll(std::span<const Vertex> vertices, const Pose& pose, bool sectioned, const Optics& optics,
                ScreenMeshlet& out) {
  const glm::ivec2 middle = (optics.sizePixels - 1) * (kSubpixels / 2);
  const std::span<const glm::vec4> sections = sectioned ? optics.sections : std::span<const glm::vec4>();
  const bool orthographic = optics.orthographic;
  for (std::size_t i = 0; i < vertices.size(); i += kLanes) {
    const Quads stored = loadVertices(vertices, i);
    const Vectors at = placed(stored, pose);
    const Vectors screen = optics.toScreen * (at - vectors(optics.eye));
    const Floats scale = orthographic ? floats(1.0F) : floats(1.0F) / screen.z;
    const Floats across = screen.x * scale;
    const Floats up = screen.y * scale;
    FloatMask inside =
        hn::And(screen.z >= floats(kClipDepthMetres),
                hn::And(hn::Abs(across) <= floats(optics.reachPixels.x), hn::Abs(up) <= floats(optics.reachPixels.y)));
    for (const glm::vec4& plane : sections) inside = hn::AndNot(cutAway(at, plane), inside);
    const Ints x = rounded(across * floats(float{kSubpixels})) + ints(middle.x);
    const Ints y = rounded(up * floats(float{kSubpixels})) + ints(middle.y);
    storeQuads({fromBits(hn::IfThenElse(forInts(inside), x, ints(ScreenVertex::kNeedsClipping))),
                hn::IfThenElseZero(inside, fromBits(y)), orthographic ? hn::Neg(screen.z) : scale, stored.d},
               [&](int lane) { return &out[i + lane]; });
  }
}

void codeAll(std::span<const Vertex> vertices, const Pose& pose, const Lens& lens, const PixelRect& pixels,
             std::array<std::int32_t, kMaxMeshletVertices>& out) {
  const glm::vec2 low = glm::vec2(pixels.min) - glm::vec2(lens.sizePixels) / 2.0F;
  const glm::vec2 high = glm::vec2(pixels.max + 1) - glm::vec2(lens.sizePixels) / 2.0F;
  for (std::size_t i = 0; i < vertices.size(); i += kLanes) {
    const Vectors at = placed(loadVertices(vertices, i), pose);
    const Vectors screen = lens.toScreen * (at - vectors(lens.eye));
    const Floats divisor = lens.orthographic ? floats(1.0F) : screen.z;
    Ints codes = ints(0);
    const auto add = [&](FloatMask beyond)
                         HWY_ATTR { codes = codes + codes - hn::VecFromMask(kInts, forInts(beyond)); };
    add(screen.z < floats(kClipDepthMetres));
    add(screen.x < floats(low.x) * divisor);
    add(screen.x > floats(high.x) * divisor);
    add(screen.y < floats(low.y) * divisor);
    add(screen.y > floats(high.y) * divisor);
    for (const glm::vec4& plane : lens.sections) add(cutAway(at, plane));
    hn::StoreU(codes, kInts, &out[i]);
  }
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(projectAll);
HWY_EXPORT(codeAll);

}  // namespace

Optics::Optics(const Lens& lens, glm::vec2 reach)
    : Lens(lens), reachPixels(reach), fromScreen(glm::inverse(glm::dmat3(lens.toScreen))) {}

void projectVertices(std::span<const Vertex> vertices, const Pose& pose, bool sectioned, const Optics& optics,
                     ScreenMeshlet& out) {
  HWY_DYNAMIC_DISPATCH(projectAll)(vertices, pose, sectioned, optics, out);
}

void findOutcodes(std::span<const Vertex> vertices, const Pose& pose, const Lens& lens, const PixelRect& pixels,
                  std::array<std::int32_t, kMaxMeshletVertices>& out) {
  HWY_DYNAMIC_DISPATCH(codeAll)(vertices, pose, lens, pixels, out);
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
