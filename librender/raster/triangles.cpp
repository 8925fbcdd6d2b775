#include "librender/raster/triangles.h"

#include <algorithm>
#include <utility>

#include "librender/raster/spans.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/triangles.cpp"
#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/foreach_target.h>

#include "librender/raster/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

// A triangle is some twenty instructions here, and a branch that is guessed wrong costs as many. So each step runs over
// a whole meshlet: sifting, setting up, finding the span of each row, and filling the spans.

/// Up to this many rows, triangles are scanned side by side. A taller one is scanned alone, several rows at once.
constexpr int kMostShortRows = 6;

struct Corners {
  Ints x, y;
  Floats nearness;
  Ints normalAndPaint;
};

HWY_INLINE Corners cornersOf(const Quads& quads) {
  return {bitsOf(quads.a), bitsOf(quads.b), quads.c, bitsOf(quads.d)};
}
HWY_INLINE Ints least(Ints a, Ints b, Ints c) { return hn::Min(hn::Min(a, b), c); }
HWY_INLINE Ints most(Ints a, Ints b, Ints c) { return hn::Max(hn::Max(a, b), c); }
/// The first pixel whose centre is not before a place in subpixels.
HWY_INLINE Ints pixelFrom(Ints subpixels) { return hn::ShiftRight<kSubpixelBits>(subpixels + ints(kSubpixels - 1)); }

struct Sifted {
  TriangleMask drawable;
  TriangleMask unclipped;
};

/// Most triangles face away, lie in another tile or fall between pixel centres. `triangles` is padded with zeros.
HWY_INLINE Sifted sift(const ScreenMeshlet& vertices, const MeshletTriangle* triangles, std::size_t count,
                       const PixelRect& pixels, bool skipBackFaces) {
  Sifted out;
  for (std::size_t t = 0; t < count; t += kLanes) {
    const Corners a = cornersOf(loadQuads([&](int lane) { return &vertices[triangles[t + lane][0]]; }));
    const Corners b = cornersOf(loadQuads([&](int lane) { return &vertices[triangles[t + lane][1]]; }));
    const Corners c = cornersOf(loadQuads([&](int lane) { return &vertices[triangles[t + lane][2]]; }));
    const Ints leastX = least(a.x, b.x, c.x);
    const Ints left = hn::Max(pixelFrom(leastX), ints(pixels.min.x));
    const Ints right = hn::Min(pixelFrom(most(a.x, b.x, c.x)), ints(pixels.max.x + 1));
    const Ints bottom = hn::Max(pixelFrom(least(a.y, b.y, c.y)), ints(pixels.min.y));
    const Ints top = hn::Min(pixelFrom(most(a.y, b.y, c.y)), ints(pixels.max.y + 1));
    IntMask kept = hn::And(left < right, bottom < top);
    // Rounding keeps the products in order, so this rejects no front face.
    if (skipBackFaces)
      kept = hn::AndNot(forInts(floats(b.x - a.x) * floats(c.y - a.y) < floats(c.x - a.x) * floats(b.y - a.y)), kept);
    const unsigned unclipped = lanesOf(leastX == ints(ScreenVertex::kNeedsClipping));
    out.unclipped.words[t / 64] |= std::uint64_t{unclipped} << (t % 64);
    out.drawable.words[t / 64] |= std::uint64_t{lanesOf(kept) & ~unclipped} << (t % 64);
  }
  return out;
}

/// A value that is linear over the tile.
struct Planes {
  Floats atCorner, across, up;
};

/// Finds planes through values at triangles' corners. It goes along one edge and then across it, since the usual
/// formula loses all its digits to a sliver.
class PlaneFinder {
 public:
  HWY_INLINE PlaneFinder(const Corners& a, const Corners& b, const Corners& c) {
    const Floats bx = floats(b.x - a.x);
    const Floats by = floats(b.y - a.y);
    const Floats cx = floats(c.x - a.x);
    const Floats cy = floats(c.y - a.y);
    const Floats rough = bx * cy - cx * by;
    // Whole numbers wrap, and so give a small area exactly.
    const Ints exact = hn::Mul(b.x - a.x, c.y - a.y) - hn::Mul(c.x - a.x, b.y - a.y);
    area = hn::IfThenElse(hn::Abs(rough) < floats(1e9F), floats(exact), rough);
    const Floats perLength = floats(1.0F) / (bx * bx + by * by);
    const Floats perArea = floats(float{kSubpixels}) / area;
    share_ = (bx * cx + by * cy) * perLength;
    alongX_ = bx * perLength * floats(float{kSubpixels});
    alongY_ = by * perLength * floats(float{kSubpixels});
    asideX_ = hn::Neg(by) * perArea;
    asideY_ = bx * perArea;
    // It starts from the farthest corner, where nearness has the fewest digits to spare.
    fromB_ = b.nearness < a.nearness;
    fromC_ = c.nearness < hn::Min(a.nearness, b.nearness);
    x_ = floats(bitsOf(ofFarthest(fromBits(a.x), fromBits(b.x), fromBits(c.x)))) * floats(1.0F / kSubpixels);
    y_ = floats(bitsOf(ofFarthest(fromBits(a.y), fromBits(b.y), fromBits(c.y)))) * floats(1.0F / kSubpixels);
  }

  [[nodiscard]] HWY_INLINE Planes through(Floats a, Floats b, Floats c) const {
    const Floats along = b - a;
    const Floats aside = c - a - along * share_;
    const Floats across = along * alongX_ + aside * asideX_;
    const Floats up = along * alongY_ + aside * asideY_;
    return {ofFarthest(a, b, c) - (across * x_ + up * y_), across, up};
  }

  /// As `signedArea` has it.
  Floats area;

 private:
  [[nodiscard]] HWY_INLINE Floats ofFarthest(Floats a, Floats b, Floats c) const {
    return hn::IfThenElse(fromC_, c, hn::IfThenElse(fromB_, b, a));
  }

  Floats share_, alongX_, alongY_, asideX_, asideY_, x_, y_;
  FloatMask fromB_, fromC_;
};

/// The lights of formats/store/lighting.h, in a geometry's own frame and out of 256.
struct Lamps {
  glm::vec3 sky, key, fill;
};

/// `side` is 1, or -1 to light the back.
HWY_INLINE Floats lightsOn(Ints normals, Floats side, Floats roughness, const Lamps& lamps) {
  const Vectors direction = directionsOf(normals);
  const Vectors normal = direction * (side / hn::Sqrt(dot(direction, direction)));
  const Floats direct = floats(256 * kAmbientLight) + dot(normal, vectors(lamps.sky)) +
                        hn::Max(dot(normal, vectors(lamps.key)), floats(0.0F)) +
                        hn::Max(dot(normal, vectors(lamps.fill)), floats(0.0F));
  const Floats whole = hn::Floor(hn::Min(direct, floats(255.0F)));
  return hn::Floor(whole + (floats(float{kMeanLight}) - whole) * roughness);
}

/// An edge, from its lower end.
struct Edges {
  Floats x, y, slope;
  /// A pixel lies before it if `perColumn * column - perRow * row < constant`. These wrap, which leaves that test exact
  /// for a pixel beside the edge.
  Ints perColumn, perRow, constant;
};

HWY_INLINE Edges edgesBetween(Ints x, Ints y, Ints toX, Ints toY) {
  const Ints dx = toX - x;
  const Ints dy = toY - y;
  const Floats toPixels = floats(1.0F / kSubpixels);
  return {floats(x) * toPixels,
          floats(y) * toPixels,
          floats(dx) / floats(dy),
          hn::ShiftLeft<kSubpixelBits>(dy),
          hn::ShiftLeft<kSubpixelBits>(dx),
          hn::Mul(x, dy) - hn::Mul(y, dx)};
}

/// The first pixel of a row that does not lie before the edge.
HWY_INLINE Ints crossingOf(const Edges& edges, Ints row) {
  const Ints nearest = rounded(edges.x + (floats(row) - edges.y) * edges.slope);
  return nearest - hn::ShiftRight<31>(hn::Mul(nearest, edges.perColumn) - hn::Mul(row, edges.perRow) - edges.constant);
}

/// Triangles that are ready to be scanned.
struct Outlines {
  /// From the lowest corner to the highest, and the two that meet at the other.
  Edges whole, lower, upper;
  Planes nearness;
  /// For its depth rank. It is applied last, so that rounding cannot outweigh it where two triangles coincide.
  Floats scale;
  Ints firstRow, endRow;
  /// Its place among the meshlet's triangles that have ids.
  Ints place;
  /// As in Spans, if they are blended.
  Ints tint;
};

HWY_INLINE void orderByRow(Corners& low, Corners& high) {
  const IntMask swapped = low.y > high.y;
  const Ints x = hn::IfThenElse(swapped, high.x, low.x);
  const Ints y = hn::Min(low.y, high.y);
  high.x = hn::IfThenElse(swapped, low.x, high.x);
  high.y = hn::Max(low.y, high.y);
  low.x = x;
  low.y = y;
}

/// One lane of `all` in every lane.
HWY_INLINE Outlines spread(const Outlines& all, int lane) {
  const auto real = [&](const Floats& values) HWY_ATTR {
    float value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&values) + lane * sizeof value, sizeof value);
    return floats(value);
  };
  const auto whole = [&](const Ints& values) HWY_ATTR {
    int value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&values) + lane * sizeof value, sizeof value);
    return ints(value);
  };
  const auto edges = [&](const Edges& of) HWY_ATTR {
    return Edges{real(of.x), real(of.y), real(of.slope), whole(of.perColumn), whole(of.perRow), whole(of.constant)};
  };
  return {edges(all.whole),
          edges(all.lower),
          edges(all.upper),
          {real(all.nearness.atCorner), real(all.nearness.across), real(all.nearness.up)},
          real(all.scale),
          whole(all.firstRow),
          whole(all.endRow),
          whole(all.place),
          ints(0)};
}

/// For each set of lanes, their numbers.
alignas(64) constexpr auto kLaneLists = [] {
  std::array<std::array<std::uint8_t, 8>, 1 << kLanes> lists{};
  for (std::size_t lanes = 0; lanes < lists.size(); ++lanes) {
    for (std::uint8_t lane = 0, count = 0; lane < kLanes; ++lane) {
      if ((lanes >> lane & 1) != 0) lists[lanes][count++] = lane;
    }
  }
  return lists;
}();

#if HWY_TARGET == HWY_WASM
/// WebAssembly shuffles bytes, whose numbers Highway would work out for each call.
HWY_INLINE Floats packed(Floats values, unsigned lanes) {
  alignas(16) static constexpr auto kByteLists = [] {
    std::array<std::array<std::uint8_t, 16>, kLaneLists.size()> lists{};
    for (std::size_t i = 0; i < lists.size() * 16; ++i)
      lists[i / 16][i % 16] = static_cast<std::uint8_t>(kLaneLists[i / 16][i % 16 / 4] * 4 + i % 4);
    return lists;
  }();
  return {wasm_i8x16_swizzle(values.raw, wasm_v128_load(kByteLists[lanes].data()))};
}
#else
/// Moves `lanes` to the front. Highway 1.0's own Compress has GCC copy its table for each call.
HWY_INLINE Floats packed(Floats values, unsigned lanes) {
  const auto list = hn::LoadU(hn::Rebind<std::uint8_t, decltype(kInts)>(), kLaneLists[lanes].data());
  return hn::TableLookupLanes(values, hn::IndicesFromVec(kFloats, hn::PromoteTo(kInts, list)));
}
#endif

/// Adds the spans of one row of each of the triangles that are `wanted` after the first `count`. Returns the new count.
HWY_INLINE std::size_t addSpans(const Outlines& of, Ints row, IntMask wanted, Ints width, Spans& spans,
                                std::size_t count) {
  const Floats y = floats(row);
  const FloatMask below = y < of.upper.y;
  const Edges other{hn::IfThenElse(below, of.lower.x, of.upper.x),
                    hn::IfThenElse(below, of.lower.y, of.upper.y),
                    hn::IfThenElse(below, of.lower.slope, of.upper.slope),
                    hn::IfThenElse(forInts(below), of.lower.perColumn, of.upper.perColumn),
                    hn::IfThenElse(forInts(below), of.lower.perRow, of.upper.perRow),
                    hn::IfThenElse(forInts(below), of.lower.constant, of.upper.constant)};
  const Ints one = crossingOf(of.whole, row);
  const Ints two = crossingOf(other, row);
  const Ints start = hn::Max(hn::Min(one, two), ints(0));
  const Ints length = hn::Min(hn::Max(one, two), width) - start;
  const IntMask filled = hn::And(wanted, length > ints(0));
  const Ints words =
      hn::Or(hn::Or(of.place, hn::ShiftLeft<8>(start)), hn::Or(hn::ShiftLeft<16>(row), hn::ShiftLeft<24>(length)));
  const Floats nearness = (of.nearness.atCorner + (y * of.nearness.up + floats(start) * of.nearness.across)) * of.scale;
  const unsigned lanes = lanesOf(filled);
  hn::StoreU(packed(nearness, lanes), kFloats, &spans.nearness[count]);
  hn::StoreU(bitsOf(packed(fromBits(words), lanes)), kInts, &spans.words[count]);
  return count + std::popcount(lanes);
}

/// Sets up one triangle in each lane, and writes their shades from `id` on.
HWY_NOINLINE HWY_FLATTEN void setUp(Tile& tile, const ScreenMeshlet& vertices, const MeshletTriangle* triangles,
                                    std::uint32_t id, const Stroke& stroke, const Lamps& lamps, Outlines& out) {
  const auto cornerAt = [&](int corner) HWY_ATTR {
    Corners corners = cornersOf(loadQuads([&](int lane) { return &vertices[triangles[lane][corner]]; }));
    corners.x = corners.x - ints(tile.pixels.min.x * kSubpixels);
    corners.y = corners.y - ints(tile.pixels.min.y * kSubpixels);
    return corners;
  };
  Corners a = cornerAt(0);
  Corners b = cornerAt(1);
  Corners c = cornerAt(2);
  const PlaneFinder finder(a, b, c);

  static_assert(sizeof(Finish) == 2 * sizeof(std::int32_t));
  const auto* const finishes = reinterpret_cast<const std::int32_t*>(stroke.palette.data());
  const Ints paint = hn::And(hn::ShiftRight<16>(a.normalAndPaint), ints(0xFFFF));
  const Ints colour = hn::GatherIndex(kInts, finishes, paint + paint);
  const Floats roughness = floats(byteOf<0>(hn::GatherIndex(kInts, finishes + 1, paint + paint))) * floats(1.0F / 256);
  const Floats bias = stroke.kind == Stroke::Kind::kOpaque ? floats(byteOf<3>(colour)) * floats(kDepthBiasPerRank)
                                                           : floats(kTransparentDepthScale - 1);
  const Floats scale = tile.orthographic ? floats(1.0F) - bias : floats(1.0F) + bias;
  out.nearness = finder.through(a.nearness, b.nearness, c.nearness);
  out.scale = scale;
  if (!stroke.heights.empty())
    out.nearness = {hn::GatherIndex(kFloats, stroke.heights.data(), paint), floats(0.0F), floats(0.0F)};

  const FloatMask back = finder.area < floats(0.0F);
  const Floats side =
      hn::IfThenElse(back, floats(stroke.backs == Stroke::Backs::kLitAsFronts ? 1.0F : -1.0F), floats(1.0F));
  const Floats onA = lightsOn(a.normalAndPaint, side, roughness, lamps);
  const Floats onB = lightsOn(b.normalAndPaint, side, roughness, lamps);
  const Floats onC = lightsOn(c.normalAndPaint, side, roughness, lamps);
  const Planes light =
      tile.orthographic ? finder.through(onA, onB, onC)
                        : finder.through(onA * a.nearness * scale, onB * b.nearness * scale, onC * c.nearness * scale);
  if (stroke.kind == Stroke::Kind::kBlended) {
    const Ints mean = litColours(hn::Or(colour, ints(-(1 << 24))), (onA + onB + onC) * floats(1.0F / 3));
    out.tint = mixedBytes(mean, byteOf<3>(colour), ints(0), ints(0));
  }
  Tile::Shade* const shades = &tile.shades[id];
  storeQuads({fromBits(colour), light.atCorner, light.across, light.up}, [&](int lane) { return shades + lane; });

  orderByRow(a, b);
  orderByRow(b, c);
  orderByRow(a, b);
  out.whole = edgesBetween(a.x, a.y, c.x, c.y);
  out.lower = edgesBetween(a.x, a.y, b.x, b.y);
  out.upper = edgesBetween(b.x, b.y, c.x, c.y);
  out.firstRow = hn::Max(pixelFrom(a.y), ints(tile.window.min.y));
  out.endRow = hn::Min(pixelFrom(c.y), ints(tile.window.max.y + 1));
  if (stroke.backs == Stroke::Backs::kSkipped) out.endRow = hn::IfThenZeroElse(forInts(back), out.endRow);
}

TriangleMask drawAll(Tile& tile, const ScreenMeshlet& vertices, std::span<const MeshletTriangle> triangles,
                     const TriangleMask& shown, const Stroke& stroke) {
  std::array<MeshletTriangle, kPaddedTriangles> padded;
  std::memcpy(padded.data(), triangles.data(), triangles.size_bytes());
  std::memset(&padded[triangles.size()], 0, kLanes * sizeof(MeshletTriangle));
  const PixelRect window{tile.pixels.min + tile.window.min, tile.pixels.min + tile.window.max};
  Sifted sifted = sift(vertices, padded.data(), triangles.size(), window, stroke.backs == Stroke::Backs::kSkipped);

  const TriangleMask real = TriangleMask::before(triangles.size());
  tile.makeRoom();
  std::uint8_t* const numbers = &tile.triangles[tile.nextId];
  std::array<MeshletTriangle, kPaddedTriangles> kept;
  std::size_t count = 0;
  for (std::size_t word = 0; word < 2; ++word) {
    sifted.unclipped.words[word] &= shown.words[word] & real.words[word];
    for (std::uint64_t bits = sifted.drawable.words[word] & shown.words[word]; bits != 0; bits &= bits - 1) {
      const std::size_t t = word * 64 + std::countr_zero(bits);
      numbers[count] = static_cast<std::uint8_t>(t);
      kept[count++] = padded[t];
    }
  }
  if (count == 0) return sifted.unclipped;
  std::memset(&kept[count], 0, kLanes * sizeof(MeshletTriangle));

  Spans spans;
  spans.firstId = tile.nextId;
  tile.nextId += count;
  if (stroke.kind != Stroke::Kind::kOpaque) std::fill_n(&tile.showsIn[spans.firstId], count, 0);
  const glm::mat3 turn = stroke.turn * 256.0F;
  const Lamps lamps{glm::vec3(0, 0, kSkyLight) * turn, kKeyLight * turn, kFillLight * turn};
  const Ints width = ints(tile.window.max.x + 1);
  // Side by side they lose their order, which shows in glass, but not in a faint veil.
  const int mostShortRows = stroke.kind == Stroke::Kind::kBlended && !tile.veiled ? 0 : kMostShortRows;
  std::size_t waiting = 0;
  for (std::size_t first = 0; first < count; first += kLanes) {
    Outlines all;
    setUp(tile, vertices, &kept[first], spans.firstId + first, stroke, lamps, all);
    all.place = hn::Iota(kInts, static_cast<int>(first));
    hn::StoreU(all.nearness.across * all.scale, kFloats, &spans.steps[first]);
    if (stroke.kind == Stroke::Kind::kBlended) hn::StoreU(all.tint, kInts, &spans.tints[first]);
    const IntMask present = all.place < ints(static_cast<int>(count));
    const IntMask tall = hn::And(present, all.endRow - all.firstRow > ints(mostShortRows));
    const Ints endRow = hn::IfThenElseZero(hn::AndNot(tall, present), all.endRow);
    for (Ints row = all.firstRow; !hn::AllFalse(kInts, row < endRow); row = row + ints(1))
      waiting = addSpans(all, row, row < endRow, width, spans, waiting);
    for (unsigned lanes = lanesOf(tall); lanes != 0; lanes &= lanes - 1) {
      const Outlines one = spread(all, std::countr_zero(lanes));
      Ints row = one.firstRow + hn::Iota(kInts, 0);
      for (int rows = hn::GetLane(one.endRow - one.firstRow); rows > 0; rows -= kLanes, row = row + ints(kLanes))
        waiting = addSpans(one, row, row < one.endRow, width, spans, waiting);
    }
    if (waiting > Spans::kMost) fillSpans(tile, stroke.kind, spans, std::exchange(waiting, 0));
  }
  fillSpans(tile, stroke.kind, spans, waiting);
  return sifted.unclipped;
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(drawAll);

}  // namespace

TriangleMask drawTriangles(Tile& tile, const ScreenMeshlet& vertices, std::span<const MeshletTriangle> triangles,
                           const TriangleMask& shown, const Stroke& stroke) {
  return HWY_DYNAMIC_DISPATCH(drawAll)(tile, vertices, triangles, shown, stroke);
}

}  // namespace gangway::render::raster
#endif
