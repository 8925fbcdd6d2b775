#include "librender/raster/spans.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/spans.cpp"
#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/foreach_target.h>

#include "librender/raster/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

/// The whole numbers from -8, to save converting them.
constexpr auto kRamp = [] {
  std::array<float, kTilePixels + 16> ramp{};
  for (std::size_t i = 0; i < ramp.size(); ++i) ramp[i] = static_cast<float>(i) - 8;
  return ramp;
}();

HWY_INLINE void blend(Tile& tile, int x, int y, std::uint32_t id, Floats nearness, FloatMask shown) {
  const Tile::Shade& shade = tile.shades[id];
  const Floats light = floats(shade.light[0] + shade.light[2] * static_cast<float>(y)) +
                       floats(shade.light[1]) * hn::LoadU(kFloats, &kRamp[8 + x]);
  const Ints colour = litColours(ints(std::bit_cast<std::int32_t>(shade.colour) | -(1 << 24)),
                                 hn::IfThenElseZero(shown, tile.orthographic ? light : light / nearness));
  std::int32_t* const to = tile.veiled ? &tile.veil[y][x] : &tile.runAt(x, y).values[x % kBlockPixels];
  const Ints before = hn::Load(kInts, to);
  const Ints opacity = hn::IfThenElseZero(forInts(shown), ints(shade.colour.alpha));
  const Ints after = mixedBytes(colour, opacity, before, ints(255) - opacity);
  // The picture's alpha is the depth rank of what is opaque.
  const Ints kept = ints(tile.veiled ? 0 : -(1 << 24));
  hn::Store(hn::Or(hn::And(kept, before), hn::AndNot(kept, after)), kInts, to);
}

/// Ghosts lie dozens deep, and are too faint for the light on one triangle to be seen to vary.
HWY_INLINE void tint(Tile& tile, std::uint32_t x, std::uint32_t y, Ints tints, Ints kept, FloatMask shown) {
  const Ints even = ints(0x00FF00FF);
  const Ints before = hn::Load(kInts, &tile.veil[y][x]);
  const Ints low = hn::Mul(hn::And(before, even), kept) + ints(0x00800080);
  const Ints high = hn::Mul(hn::And(hn::ShiftRight<8>(before), even), kept) + ints(0x00800080);
  const Ints after = hn::Or(hn::And(hn::ShiftRight<8>(low), even), hn::AndNot(even, high)) + tints;
  hn::Store(hn::IfThenElse(forInts(shown), after, before), kInts, &tile.veil[y][x]);
}

template <Stroke::Kind kKind>
void fill(Tile& tile, const Spans& spans, std::size_t count) {
  const std::uint32_t firstId = spans.firstId;
  for (std::size_t i = 0; i < count; ++i) {
    const auto word = static_cast<std::uint32_t>(spans.words[i]);
    const std::uint32_t place = word & 255;
    const std::uint32_t start = word >> 8 & 255;
    const std::uint32_t y = word >> 16 & 255;
    const std::uint32_t end = start + (word >> 24);
    const Floats first = floats(spans.nearness[i]);
    const Floats step = floats(spans.steps[place]);
    const Floats length = floats(kRamp[8 + (word >> 24)]);
    const Ints id = ints(static_cast<int>(firstId + place));
    const std::uint32_t opacity =
        kKind == Stroke::Kind::kBlended ? static_cast<std::uint32_t>(spans.tints[place]) >> 24 : 0;
    const bool faint = tile.veiled && opacity <= kGhostAlpha;
    FloatMask any = hn::FirstN(kFloats, 0);
    // Whole vectors, since a load that straddles a recent store waits for it.
    Floats along = hn::LoadU(kFloats, &kRamp[8 - start % kLanes]);
    std::uint32_t x = start - start % kLanes;
    do {
      Tile::Run& run = tile.rows[y][x / kBlockPixels];
      const Floats nearness = first + along * step;
      const Floats before = hn::Load(kFloats, &run.nearness[x % kBlockPixels]);
      const FloatMask won = hn::And(hn::And(along >= floats(0.0F), along < length), nearness > before);
      if constexpr (kKind == Stroke::Kind::kOpaque) {
        std::int32_t* const ids = &run.values[x % kBlockPixels];
        hn::Store(hn::IfThenElse(won, nearness, before), kFloats, &run.nearness[x % kBlockPixels]);
        hn::Store(hn::IfThenElse(forInts(won), id, hn::Load(kInts, ids)), kInts, ids);
      } else if constexpr (kKind == Stroke::Kind::kBlended) {
        if (faint) {
          tint(tile, x, y, ints(spans.tints[place]), ints(static_cast<int>(256 - opacity)), won);
        } else {
          blend(tile, static_cast<int>(x), static_cast<int>(y), firstId + place, nearness, won);
        }
      }
      any = hn::Or(any, won);
      along = along + floats(float{kLanes});
      x += kLanes;
    } while (x < end);
    if constexpr (kKind != Stroke::Kind::kOpaque) {
      const std::uint32_t shown = hn::AllFalse(kFloats, any) ? 0 : firstId + place;
      tile.showsIn[shown] = 1 + y / kBlockPixels * kTileBlocks + start / kBlockPixels;
    }
  }
}

void fillAll(Tile& tile, Stroke::Kind kind, const Spans& spans, std::size_t count) {
  if (kind == Stroke::Kind::kOpaque) return fill<Stroke::Kind::kOpaque>(tile, spans, count);
  if (kind == Stroke::Kind::kBlended) return fill<Stroke::Kind::kBlended>(tile, spans, count);
  fill<Stroke::Kind::kTested>(tile, spans, count);
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(fillAll);

}  // namespace

void fillSpans(Tile& tile, Stroke::Kind kind, const Spans& spans, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(fillAll)(tile, kind, spans, count);
}

}  // namespace gangway::render::raster
#endif
