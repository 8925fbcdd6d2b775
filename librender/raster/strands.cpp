#include "librender/raster/strands.h"

#include <algorithm>
#include <numbers>

#include "formats/store/strand.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/strands.cpp"
#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/foreach_target.h>

#include "librender/raster/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats inverseLength(Floats square) { return floats(1.0F) / hn::Sqrt(square + floats(1e-36F)); }

HWY_INLINE Ints packedNormals(const Vectors& directions) {
  const Floats sum = hn::Abs(directions.x) + hn::Abs(directions.y) + hn::Abs(directions.z);
  const Floats scale = floats(127.0F) / hn::Max(sum, floats(1e-30F));
  const Floats x = directions.x * scale;
  const Floats y = directions.y * scale;
  const FloatMask folded = directions.z < floats(0.0F);
  const Ints u = rounded(hn::IfThenElse(folded, hn::CopySign(floats(127.0F) - hn::Abs(y), x), x));
  const Ints v = rounded(hn::IfThenElse(folded, hn::CopySign(floats(127.0F) - hn::Abs(x), y), y));
  return hn::Or(byteOf<0>(u), hn::ShiftLeft<8>(byteOf<0>(v)));
}

/// `facingEye` of formats/store/strand.h, which explains the steps. `eye` and `forward` are in the geometry's frame.
void turnAll(std::span<const Vertex> stored, std::size_t count, std::span<const Paint> paints, bool orthographic,
             const glm::vec3& eye, const glm::vec3& forward, MeshletVertices& out) {
  // They may be halved.
  const std::size_t stride = stored.size() / count;
  std::array<StrandProfile, kMaxMeshletStrands> profiles;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint16_t paint = stored[i * stride].paint;
    const bool asBefore = i > 0 && paint == stored[(i - 1) * stride].paint;
    profiles[i] = asBefore ? profiles[i - 1] : profileOf(paints[paint].section);
  }
  const Floats one = floats(1.0F);
  const Floats meanDepth = floats(std::numbers::pi_v<float> / 4);
  for (std::size_t first = 0; first < count; first += kLanes) {
    const auto strand = [&](int lane) { return std::min(first + lane, count - 1); };
    const Quads profile = loadQuads([&](int lane) { return &profiles[strand(lane)]; });
    const std::array ends{loadQuads([&](int lane) { return &stored[strand(lane) * stride]; }),
                          loadQuads([&](int lane) { return &stored[strand(lane) * stride + stride / 2]; })};
    const Floats broad = profile.a;
    const Floats ratio = profile.b * profile.b;
    const Ints paint = hn::AndNot(ints(0xFFFF), bitsOf(ends[0].d));
    const Vectors along = directionsOf(hn::And(bitsOf(ends[0].d), ints(0xFEFE)));
    const Vectors axis = along * inverseLength(dot(along, along));
    const Floats sign = hn::IfThenElse(axis.z < floats(0.0F), hn::Neg(one), one);
    const Floats scale = sign * axis.x / (sign + axis.z);
    const Vectors unrolled{one - axis.x * scale, hn::Neg(axis.y * scale), hn::Neg(sign * axis.x)};
    const Vectors u = unrolled * profile.c + cross(axis, unrolled) * profile.d;
    const Vectors v = cross(axis, u);
    for (std::size_t end = 0; end < 2; ++end) {
      const Vectors position{ends[end].a, ends[end].b, ends[end].c};
      const Vectors toward = orthographic ? vectors(forward) : position - vectors(eye);
      const Vectors sight = toward * inverseLength(dot(toward, toward));
      const Floats inU = dot(sight, u);
      const Floats inV = dot(sight, v);
      const Floats sine = hn::Sqrt(inU * inU + inV * inV);
      const Floats cosine = dot(sight, axis);
      const FloatMask aslant = sine > floats(1e-4F);
      const Floats awayU = hn::IfThenElseZero(aslant, inU / sine);
      const Floats awayV = hn::IfThenElse(aslant, inV / sine, one);
      const Floats stretchedV = hn::Neg(awayU * ratio);
      const Floats shrink = inverseLength(awayV * awayV + stretchedV * stretchedV);
      const Floats edgeU = awayV * shrink;
      const Floats edgeV = stretchedV * shrink;
      const Vectors onward = axis * sine - (u * awayU + v * awayV) * cosine;
      const Floats outward = end == 0 ? hn::Neg(hn::Abs(cosine)) : hn::Abs(cosine);
      const Vectors middle = position + (onward * outward - sight * sine) * (meanDepth * broad * ratio * shrink);
      const Vectors aside = (u * edgeU + v * (ratio * edgeV)) * broad;
      const Vectors facing = u * (ratio * edgeV) - v * edgeU;
      const Vectors tilt = (u * (ratio * edgeU) + v * edgeV) * meanDepth;
      for (std::size_t side = 0; side < 2; ++side) {
        const Vectors corner = side == 0 ? middle - aside : middle + aside;
        const Ints normal = packedNormals(side == 0 ? facing - tilt : facing + tilt);
        storeQuads({corner.x, corner.y, corner.z, fromBits(hn::Or(normal, paint))},
                   [&](int lane) { return &out[(first + lane) * kStrandVertices + 2 * end + side]; });
      }
    }
  }
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(turnAll);

}  // namespace

std::span<const Vertex> shownVertices(const Geometry& geometry, const Meshlet& meshlet, const Pose& pose,
                                      const Lens& lens, MeshletVertices& room) {
  const auto stored = std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount);
  if (meshlet.kind != SurfaceKind::kStrands) return stored;
  const std::size_t count = meshlet.triangleCount / kStrandTriangles;
  HWY_DYNAMIC_DISPATCH(turnAll)
  (stored, count, geometry.paints, lens.orthographic, pose.unplace(lens.eye), lens.forward() * pose.turn, room);
  return std::span(room).first(count * kStrandVertices);
}

}  // namespace gangway::render::raster
#endif
