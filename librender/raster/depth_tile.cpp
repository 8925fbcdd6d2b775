#include "librender/raster/depth_tile.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/depth_tile.cpp"
#include <hwy/foreach_target.h>
// Highway needs this order.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Buffers = DepthTile::Buffers;
constexpr float kFarthest = DepthTile::kFarthest;
constexpr int kStride = DepthTile::kStride;
constexpr int kBlock = DepthTile::kBlockPixels;
constexpr hn::CappedTag<float, kBlock> kFloats;
constexpr hn::CappedTag<std::int32_t, kBlock> kInts;
constexpr hn::CappedTag<std::uint32_t, kBlock> kIds;
constexpr hn::CappedTag<double, kBlock> kDoubles;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kFloats));
constexpr int kDoubleLanes = static_cast<int>(hn::MaxLanes(kDoubles));
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;

HWY_INLINE Ints ints(int value) { return hn::Set(kInts, value); }
HWY_INLINE Floats floats(float value) { return hn::Set(kFloats, value); }

template <class Mask>
HWY_INLINE unsigned bitsOf(Mask mask) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(kInts, mask, bits.data());
  return bits[0];
}

/// True if a pixel of `rect` in one block is farther than `nearness`. Brings the block's bound up to date.
HWY_INLINE bool anyFartherInBlock(Buffers& tile, int column, int row, const PixelRect& rect, float nearness) {
  Floats whole = floats(std::numeric_limits<float>::max());
  bool any = false;
  for (int x = column * kBlock; x < (column + 1) * kBlock; x += kLanes) {
    Floats inside = floats(std::numeric_limits<float>::max());
    for (int y = row * kBlock; y < (row + 1) * kBlock; ++y) {
      const Floats pixels = hn::Load(kFloats, &tile.nearness[y * kStride + x]);
      whole = hn::Min(whole, pixels);
      inside = hn::Min(inside, hn::Max(pixels, floats(y >= rect.min.y && y <= rect.max.y ? kFarthest : nearness)));
    }
    const Ints xs = hn::Iota(kInts, x);
    const auto columns = hn::And(xs > ints(rect.min.x - 1), xs < ints(rect.max.x + 1));
    any = any || !hn::AllFalse(kInts, hn::And(columns, hn::RebindMask(kInts, inside < floats(nearness))));
  }
  tile.blocks[row * DepthTile::kSideBlocks + column] = hn::GetLane(hn::MinOfLanes(kFloats, whole));
  return any;
}

/// `rect` is from the tile's corner, and not empty.
bool anyFarther(Buffers& tile, const PixelRect& rect, float nearness) {
  const int first = rect.min.x / kBlock;
  const int last = rect.max.x / kBlock;
  const std::uint64_t columns = (std::uint64_t{2} << last) - (std::uint64_t{1} << first);
  for (int row = rect.min.y / kBlock; row <= rect.max.y / kBlock; ++row) {
    std::uint64_t doubtful = 0;
    for (int column = first & -kLanes; column <= last; column += kLanes) {
      const Floats bounds = hn::Load(kFloats, &tile.blocks[row * DepthTile::kSideBlocks + column]);
      doubtful |= std::uint64_t{bitsOf(hn::RebindMask(kInts, bounds < floats(nearness)))} << column;
    }
    for (doubtful &= columns; doubtful != 0; doubtful &= doubtful - 1) {
      if (anyFartherInBlock(tile, std::countr_zero(doubtful), row, rect, nearness)) return true;
    }
  }
  return false;
}

/// An anticlockwise triangle, in subpixels from the centre of the first pixel of `rect`.
struct Setup {
  PixelRect rect;
  std::array<int, 3> x;
  std::array<int, 3> y;
  /// Nearness at the first pixel, and its change with each pixel across and up.
  double nearness;
  double acrossStep;
  double upStep;
  std::uint32_t id;
};

/// Draws the lanes of `covered` that are nearest, and returns them.
template <bool kOccludes, class Mask>
HWY_INLINE Mask plot(Buffers& tile, int index, Mask covered, Floats nearness, std::uint32_t id) {
  const Floats before = hn::LoadU(kFloats, &tile.nearness[index]);
  const Mask won = hn::And(covered, hn::RebindMask(kInts, nearness > before));
  if constexpr (kOccludes) {
    std::uint32_t* ids = &tile.ids[kStride + index];
    hn::StoreU(hn::IfThenElse(hn::RebindMask(kFloats, won), nearness, before), kFloats, &tile.nearness[index]);
    hn::StoreU(hn::IfThenElse(hn::RebindMask(kIds, won), hn::Set(kIds, id), hn::LoadU(kIds, ids)), kIds, ids);
  }
  return won;
}

/// An edge owns the pixel centres that lie on it if it runs down, or level and to the right.
HWY_INLINE bool ownsTies(int dx, int dy) { return dy < 0 || (dy == 0 && dx > 0); }

/// Tests every pixel of a small rectangle against the three edges, in 32 bits.
template <bool kOccludes>
HWY_INLINE bool drawSmall(Buffers& tile, const Setup& setup) {
  const auto [rect, x, y, first, acrossStep, upStep, id] = setup;
  auto any = hn::FirstN(kInts, 0);
  for (int column = rect.min.x; column <= rect.max.x; column += kLanes) {
    const Ints across = hn::Iota(kInts, column - rect.min.x);
    // Each is negative outside its edge.
    const auto edge = [&](int from, int to) HWY_ATTR {
      const int dx = setup.x[to] - setup.x[from];
      const int dy = setup.y[to] - setup.y[from];
      return ints(dy * setup.x[from] - dx * setup.y[from] - (ownsTies(dx, dy) ? 0 : 1)) -
             hn::Mul(across, ints(dy * kSubpixels));
    };
    Ints a = edge(0, 1);
    Ints b = edge(1, 2);
    Ints c = edge(2, 0);
    Floats nearness =
        floats(static_cast<float>(first)) + hn::ConvertTo(kFloats, across) * floats(static_cast<float>(acrossStep));
    for (int row = rect.min.y; row <= rect.max.y; ++row) {
      const auto covered = hn::Or(hn::Or(a, b), c) > ints(-1);
      any = hn::Or(any, plot<kOccludes>(tile, row * kStride + column, covered, nearness, id));
      a = a + ints((x[1] - x[0]) * kSubpixels);
      b = b + ints((x[2] - x[1]) * kSubpixels);
      c = c + ints((x[0] - x[2]) * kSubpixels);
      nearness = nearness + floats(static_cast<float>(upStep));
    }
  }
  return !hn::AllFalse(kInts, any);
}

/// Where an edge crosses each row, in pixels. The edge is moved by half a unit of its function, the way that ties go,
/// so it passes no pixel centre by less than doubles resolve, and the spans are exact.
struct Crossing {
  double first;
  double step;
};

/// The edges that bound a triangle's rows on each side. One that it lacks lies outside its rectangle.
struct Sides {
  std::array<Crossing, 2> lefts;
  std::array<Crossing, 2> rights;
  int rows;
};

HWY_INLINE Sides sidesOf(const Setup& setup) {
  const glm::ivec2 last = setup.rect.max - setup.rect.min;
  Sides sides{{{{-1, 0}, {-1, 0}}}, {{{last.x + 1.0, 0}, {last.x + 1.0, 0}}}, last.y + 1};
  for (int from = 0, left = 0, right = 0; from < 3; ++from) {
    const int to = from == 2 ? 0 : from + 1;
    const double dx = setup.x[to] - setup.x[from];
    const double dy = setup.y[to] - setup.y[from];
    if (dy == 0) {
      if (dx < 0 && setup.y[from] == last.y * kSubpixels) --sides.rows;
      continue;
    }
    const double inverse = 1 / dy;
    const double constant = dy * setup.x[from] - dx * setup.y[from] + (dy < 0 ? 0.5 : -0.5);
    (dy < 0 ? sides.lefts[left++] : sides.rights[right++]) = {constant * inverse / kSubpixels, dx * inverse};
  }
  return sides;
}

/// For each row of a triangle's rectangle: its first pixel, one past its last, and the nearness at the first.
struct Spans {
  static constexpr std::size_t kRows = DepthTile::kSidePixels + kBlock;
  alignas(64) std::array<std::int32_t, kRows> starts;
  alignas(64) std::array<std::int32_t, kRows> ends;
  alignas(64) std::array<float, kRows> nearness;
};

/// Fills whole vectors of rows, and returns how many rows there are.
HWY_INLINE int findSpans(const Setup& setup, Spans& spans) {
  const hn::Rebind<std::int32_t, decltype(kDoubles)> narrowInts;
  const hn::Rebind<float, decltype(kDoubles)> narrowFloats;
  const auto all = [](double value) HWY_ATTR { return hn::Set(kDoubles, value); };
  const Sides sides = sidesOf(setup);
  const auto width = all(setup.rect.max.x - setup.rect.min.x + 1);
  auto ups = hn::Iota(kDoubles, 0);
  for (int row = 0; row < ((sides.rows + kLanes - 1) & -kLanes); row += kDoubleLanes, ups = ups + all(kDoubleLanes)) {
    const auto at = [&](const Crossing& edge) HWY_ATTR { return all(edge.first + 1) + ups * all(edge.step); };
    const auto pixel = [&](auto value)
                           HWY_ATTR { return hn::Floor(hn::Min(hn::Max(value, hn::Zero(kDoubles)), width)); };
    const auto start = pixel(hn::Max(at(sides.lefts[0]), at(sides.lefts[1])));
    hn::Store(hn::DemoteTo(narrowInts, start), narrowInts, &spans.starts[row]);
    hn::Store(hn::DemoteTo(narrowInts, pixel(hn::Min(at(sides.rights[0]), at(sides.rights[1])))), narrowInts,
              &spans.ends[row]);
    const auto nearness = all(setup.nearness) + ups * all(setup.upStep) + start * all(setup.acrossStep);
    hn::Store(hn::DemoteTo(narrowFloats, nearness), narrowFloats, &spans.nearness[row]);
  }
  return sides.rows;
}

/// Finds each row's span, so that long thin triangles cost their length and not their rectangle.
template <bool kOccludes>
bool drawBySpans(Buffers& tile, const Setup& setup) {
  Spans spans;
  const int rows = findSpans(setup, spans);
  // Copied, since the compiler must assume that stores to the tile change `setup`.
  const int corner = setup.rect.min.y * kStride + setup.rect.min.x;
  const Floats step = floats(static_cast<float>(setup.acrossStep));
  const std::uint32_t id = setup.id;
  auto any = hn::FirstN(kInts, 0);
  for (int base = 0; base < rows; base += kLanes) {
    const auto filled = hn::Load(kInts, &spans.starts[base]) < hn::Load(kInts, &spans.ends[base]);
    for (unsigned bits = bitsOf(hn::And(filled, hn::Iota(kInts, 0) < ints(rows - base))); bits != 0; bits &= bits - 1) {
      const int row = base + std::countr_zero(bits);
      const int first = corner + row * kStride + spans.starts[row];
      const int length = spans.ends[row] - spans.starts[row];
      // Unaligned, so that most spans take one step. Lanes past the end are written back as they were.
      Ints along = hn::Iota(kInts, 0);
      for (int done = 0; done < length; done += kLanes, along = along + ints(kLanes)) {
        const Floats nearness = floats(spans.nearness[row]) + hn::ConvertTo(kFloats, along) * step;
        any = hn::Or(any, plot<kOccludes>(tile, first + done, along < ints(length), nearness, id));
      }
    }
  }
  return !hn::AllFalse(kInts, any);
}

/// `origin` is the tile's first pixel, and `rect` the triangle's pixels from there. It is not empty.
template <bool kOccludes>
HWY_INLINE bool drawOne(Buffers& tile, glm::ivec2 origin, const PixelRect& rect, const ScreenPoint& a, ScreenPoint b,
                        ScreenPoint c, bool skipBackFaces, std::uint32_t id) {
  const std::int64_t area = signedArea(a, b, c);
  if (area == 0 || (area < 0 && skipBackFaces)) return false;
  const glm::ivec2 size = rect.max - rect.min + 1;
  const glm::ivec2 zero = (origin + rect.min) * kSubpixels;
  const int reach = std::max({std::abs(b.x - a.x), std::abs(c.x - a.x), std::abs(b.y - a.y), std::abs(c.y - a.y)});
  // Within 40 pixels of its first corner, no edge function overflows.
  const bool small = reach < 40 * kSubpixels && ((size.x + kBlock - 1) & -kBlock) * size.y <= 20 * kBlock;
  if (!small && !anyFarther(tile, rect, std::max({a.nearness, b.nearness, c.nearness}))) return false;

  const double perArea = kSubpixels / static_cast<double>(area);
  const double toB = b.nearness - a.nearness;
  const double toC = c.nearness - a.nearness;
  const double acrossStep = (toB * (c.y - a.y) - toC * (b.y - a.y)) * perArea;
  const double upStep = (toC * (b.x - a.x) - toB * (c.x - a.x)) * perArea;
  const double first = a.nearness + (acrossStep * (zero.x - a.x) + upStep * (zero.y - a.y)) / kSubpixels;
  if (area < 0) std::swap(b, c);
  const Setup setup{rect,
                    {a.x - zero.x, b.x - zero.x, c.x - zero.x},
                    {a.y - zero.y, b.y - zero.y, c.y - zero.y},
                    first,
                    acrossStep,
                    upStep,
                    id};
  return small ? drawSmall<kOccludes>(tile, setup) : drawBySpans<kOccludes>(tile, setup);
}

bool drawTriangle(Buffers& tile, const PixelRect& pixels, const std::array<ScreenPoint, 3>& corners,
                  const Stroke& stroke) {
  const auto& [a, b, c] = corners;
  const glm::ivec2 low(std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y}));
  const glm::ivec2 high(std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y}));
  const PixelRect covered = PixelRect{(low + (kSubpixels - 1)) >> kSubpixelBits, high >> kSubpixelBits}.within(pixels);
  if (covered.empty()) return false;
  const PixelRect rect{covered.min - pixels.min, covered.max - pixels.min};
  return stroke.occludes ? drawOne<true>(tile, pixels.min, rect, a, b, c, stroke.skipBackFaces, stroke.firstId)
                         : drawOne<false>(tile, pixels.min, rect, a, b, c, stroke.skipBackFaces, stroke.firstId);
}

/// The triangles that may cover a pixel of the tile, with their rectangles from its corner.
struct Survivors {
  alignas(64) std::array<std::array<std::int32_t, kMaxMeshletTriangles>, 4> rects;
  TriangleMask drawable;
  TriangleMask unclipped;
};

/// Most triangles face away or fall between pixel centres, so that is tested for many at once.
HWY_INLINE void sift(const ScreenMeshlet& vertices, std::span<const MeshletTriangle> triangles, const PixelRect& pixels,
                     bool skipBackFaces, Survivors& out) {
  const hn::Rebind<std::uint8_t, decltype(kInts)> bytes;
  std::array<std::uint8_t, 3 * (kMaxMeshletTriangles + 2 * std::size_t{kBlock})> indices;
  std::memcpy(indices.data(), triangles.data(), triangles.size_bytes());
  std::memset(&indices[triangles.size_bytes()], 0, 3 * std::size_t{kBlock});
  for (std::size_t t = 0; t < triangles.size(); t += kLanes) {
    hn::Vec<decltype(bytes)> a;
    hn::Vec<decltype(bytes)> b;
    hn::Vec<decltype(bytes)> c;
    hn::LoadInterleaved3(bytes, &indices[3 * t], a, b, c);
    const auto fetch = [&](const auto& values, auto corner)
                           HWY_ATTR { return hn::GatherIndex(kInts, values.data(), hn::PromoteTo(kInts, corner)); };
    const Ints ax = fetch(vertices.x, a);
    const Ints bx = fetch(vertices.x, b);
    const Ints cx = fetch(vertices.x, c);
    const Ints ay = fetch(vertices.y, a);
    const Ints by = fetch(vertices.y, b);
    const Ints cy = fetch(vertices.y, c);
    const auto firstPixel = [&](Ints least, int origin) HWY_ATTR {
      return hn::Max(hn::ShiftRight<kSubpixelBits>(least + ints(kSubpixels - 1)) - ints(origin), ints(0));
    };
    const auto lastPixel = [&](Ints most, int origin, int limit) HWY_ATTR {
      return hn::Min(hn::ShiftRight<kSubpixelBits>(most), ints(limit)) - ints(origin);
    };
    const Ints leastX = hn::Min(hn::Min(ax, bx), cx);
    const Ints left = firstPixel(leastX, pixels.min.x);
    const Ints bottom = firstPixel(hn::Min(hn::Min(ay, by), cy), pixels.min.y);
    const Ints right = lastPixel(hn::Max(hn::Max(ax, bx), cx), pixels.min.x, pixels.max.x);
    const Ints top = lastPixel(hn::Max(hn::Max(ay, by), cy), pixels.min.y, pixels.max.y);
    hn::Store(left, kInts, &out.rects[0][t]);
    hn::Store(bottom, kInts, &out.rects[1][t]);
    hn::Store(right, kInts, &out.rects[2][t]);
    hn::Store(top, kInts, &out.rects[3][t]);

    auto rejected = hn::Or(left > right, bottom > top);
    if (skipBackFaces) {
      // Rounding keeps the products in order, so this rejects no front face.
      const auto product = [&](Ints p, Ints q)
                               HWY_ATTR { return hn::ConvertTo(kFloats, p) * hn::ConvertTo(kFloats, q); };
      rejected = hn::Or(rejected, hn::RebindMask(kInts, product(bx - ax, cy - ay) < product(cx - ax, by - ay)));
    }
    const unsigned real = (1U << std::min<std::size_t>(triangles.size() - t, kLanes)) - 1;
    const unsigned unclipped = bitsOf(leastX == ints(ScreenMeshlet::kNeedsClipping)) & real;
    out.unclipped.words[t / 64] |= std::uint64_t{unclipped} << (t % 64);
    out.drawable.words[t / 64] |= std::uint64_t{~bitsOf(rejected) & ~unclipped & real} << (t % 64);
  }
}

template <bool kOccludes>
DepthTile::Outcome drawAll(Buffers& tile, const PixelRect& pixels, const ScreenMeshlet& vertices,
                           std::span<const MeshletTriangle> triangles, const TriangleMask& shown,
                           const Stroke& stroke) {
  Survivors survivors;
  sift(vertices, triangles, pixels, stroke.skipBackFaces, survivors);
  DepthTile::Outcome outcome;
  for (std::uint32_t word = 0; word < 2; ++word) {
    outcome.unclipped.words[word] = survivors.unclipped.words[word] & shown.words[word];
    for (std::uint64_t bits = survivors.drawable.words[word] & shown.words[word]; bits != 0; bits &= bits - 1) {
      const std::uint32_t t = word * 64 + static_cast<std::uint32_t>(std::countr_zero(bits));
      const auto& [a, b, c] = triangles[t];
      const PixelRect rect{{survivors.rects[0][t], survivors.rects[1][t]},
                           {survivors.rects[2][t], survivors.rects[3][t]}};
      const bool passed = drawOne<kOccludes>(tile, pixels.min, rect, vertices[a], vertices[b], vertices[c],
                                             stroke.skipBackFaces, stroke.firstId + t);
      if constexpr (!kOccludes) outcome.passed.words[word] |= std::uint64_t{passed} << (t % 64);
    }
  }
  return outcome;
}

DepthTile::Outcome drawMeshlet(Buffers& tile, const PixelRect& pixels, const ScreenMeshlet& vertices,
                               std::span<const MeshletTriangle> triangles, const TriangleMask& shown,
                               const Stroke& stroke) {
  return (stroke.occludes ? drawAll<true> : drawAll<false>)(tile, pixels, vertices, triangles, shown, stroke);
}

/// Lists the ids that differ from those to their left, and from the three below them.
void listChanges(const Buffers& tile, const PixelRect& rect, std::vector<std::uint32_t>& ids) {
  for (int y = rect.min.y; y <= rect.max.y; ++y) {
    const std::uint32_t* row = &tile.ids[std::size_t{kStride} * (y + 1)];
    for (int x = rect.min.x; x <= rect.max.x; x += kLanes) {
      const auto here = hn::Load(kIds, row + x);
      const auto differs = [&](int offset) HWY_ATTR {
        return bitsOf(hn::RebindMask(kInts, here != hn::LoadU(kIds, row + x + offset)));
      };
      unsigned fresh = y > rect.min.y ? differs(-kStride) : ~0U;
      if (fresh == 0) continue;
      const unsigned inside = (1U << std::min(rect.max.x + 1 - x, kLanes)) - 1;
      const unsigned leftmost = x == rect.min.x ? 1 : 0;
      const unsigned rightmost = x + kLanes > rect.max.x ? inside - (inside >> 1) : 0;
      fresh &= inside & bitsOf(hn::RebindMask(kInts, here != hn::Set(kIds, DepthTile::kNoId)));

      fresh &= differs(-1) | leftmost;
      if (y > rect.min.y) fresh &= (differs(-kStride - 1) | leftmost) & (differs(1 - kStride) | rightmost);
      for (; fresh != 0; fresh &= fresh - 1) ids.push_back(row[x + std::countr_zero(fresh)]);
    }
  }
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(anyFarther);
HWY_EXPORT(drawTriangle);
HWY_EXPORT(drawMeshlet);
HWY_EXPORT(listChanges);

}  // namespace

void DepthTile::reset(const PixelRect& pixels, bool orthographic) {
  pixels_ = pixels;
  orthographic_ = orthographic;
  std::memset(buffers_->nearness.data(), kFarthestByte, sizeof(Buffers::nearness));
  std::memset(buffers_->ids.data(), 0xFF, sizeof(Buffers::ids));
  buffers_->blocks.fill(kFarthest);
}

bool DepthTile::mayShow(const ScreenBox& box) {
  const PixelRect rect = box.pixels.within(pixels_);
  return !rect.empty() && HWY_DYNAMIC_DISPATCH(anyFarther)(*buffers_, {rect.min - pixels_.min, rect.max - pixels_.min},
                                                           orthographic_ ? -1 / box.nearness : box.nearness);
}

DepthTile::Outcome DepthTile::draw(const ScreenMeshlet& vertices, std::span<const MeshletTriangle> triangles,
                                   const TriangleMask& shown, const Stroke& stroke) {
  return HWY_DYNAMIC_DISPATCH(drawMeshlet)(*buffers_, pixels_, vertices, triangles, shown, stroke);
}

bool DepthTile::draw(const std::array<ScreenPoint, 3>& corners, const Stroke& stroke) {
  return HWY_DYNAMIC_DISPATCH(drawTriangle)(*buffers_, pixels_, corners, stroke);
}

void DepthTile::listIds(const PixelRect& pane, std::vector<std::uint32_t>& ids) const {
  HWY_DYNAMIC_DISPATCH(listChanges)(*buffers_, {pane.min - pixels_.min, pane.max - pixels_.min}, ids);
}

std::uint32_t DepthTile::idAt(glm::ivec2 pixel) const {
  return buffers_->ids.at(static_cast<std::size_t>(pixel.y - pixels_.min.y + 1) * kStride + (pixel.x - pixels_.min.x));
}

}  // namespace gangway::render::raster
#endif
