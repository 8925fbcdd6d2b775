#include "librender/raster/shade.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/shade.cpp"
#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/foreach_target.h>

#include "librender/raster/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

void shadeAll(Tile& tile, std::uint32_t firstLit) {
  const Tile::Shade* const shades = tile.shades.data();
  std::uint16_t* const showsIn = tile.showsIn.data();
  std::fill_n(showsIn, tile.nextId, 0);
  const bool orthographic = tile.orthographic;
  for (int y = tile.window.min.y; y <= tile.window.max.y; ++y) {
    const Floats up = floats(static_cast<float>(y));
    for (unsigned columns = tile.blocks.rows[y / kBlockPixels]; columns != 0; columns &= columns - 1) {
      const int column = std::countr_zero(columns);
      const auto block = static_cast<std::uint16_t>(1 + y / kBlockPixels * kTileBlocks + column);
      Tile::Run& run = tile.rows[y][column];
      for (int first = 0; first < kBlockPixels; first += kLanes) {
        const std::int32_t* const ids = &run.values[first];
        const Ints all = hn::Load(kInts, ids);
        Quads of;
        if (hn::AllTrue(kInts, all == ints(ids[0]))) {
          const Tile::Shade& one = shades[ids[0]];
          of = {fromBits(ints(std::bit_cast<std::int32_t>(one.colour))), floats(one.light[0]), floats(one.light[1]),
                floats(one.light[2])};
          showsIn[ids[0]] = block;
        } else {
          of = loadQuads([&](int lane) {
            showsIn[ids[lane]] = block;
            return &shades[ids[lane]];
          });
        }
        const Floats across = floats(hn::Iota(kInts, 0) + ints(column * kBlockPixels + first));
        const Floats light = of.b + of.d * up + of.c * across;
        const Ints lit =
            litColours(bitsOf(of.a), orthographic ? light : light / hn::Load(kFloats, &run.nearness[first]));
        hn::Store(hn::IfThenElse(all < ints(static_cast<int>(firstLit)), bitsOf(of.a), lit), kInts, &run.values[first]);
      }
    }
  }
}

/// One faint layer keeps nearly all of its opacity, and any number tend to the limit.
HWY_INLINE Ints underVeil(Ints colours, Ints veil, FloatMask surface) {
  const Floats opacity = floats(byteOf<3>(veil)) * floats(1.0F / 255);
  const Floats excess =
      hn::IfThenElse(surface, floats(1 / kMostVeilOverSurface - 1), floats(1 / kMostVeilOverBackground - 1));
  const Floats scale = floats(1.0F) / (floats(1.0F) + excess * opacity);
  return mixedBytes(veil, rounded(scale * floats(255.0F)), colours,
                    rounded((floats(1.0F) - opacity * scale) * floats(255.0F)));
}

void copyAll(Tile& tile, Sheet& picture, int leftPixels) {
  constexpr int kRowsAhead = 3;
  const int width = tile.pixels.max.x - tile.pixels.min.x + 1;
  const bool orthographic = tile.orthographic;
  const bool veiled = tile.veiled;
  for (int y = tile.window.min.y; y <= tile.window.max.y; ++y) {
    const int row = tile.pixels.min.y + y;
    const int column = leftPixels + tile.pixels.min.x;
    std::int32_t* const colourRow = &picture.colour.pixels[picture.colour.startOf(row) + column];
    float* const depthRow = &picture.depth.pixels[static_cast<std::size_t>(row) * picture.depth.size.x + column];
    // Each row lies in another page of memory, which the processor does not foresee.
    const std::size_t aheadPixels = std::min(kRowsAhead, tile.window.max.y - y) * picture.colour.size.x;
    for (unsigned columns = tile.blocks.rows[y / kBlockPixels]; columns != 0; columns &= columns - 1) {
      const int left = std::countr_zero(columns) * kBlockPixels;
      __builtin_prefetch(colourRow - aheadPixels + left, 1);
      __builtin_prefetch(depthRow + aheadPixels + left, 1);
      Tile::Run& run = tile.runAt(left, y);
      // A run that the picture's edge cuts short is finished where it is.
      const bool whole = left + kBlockPixels <= width;
      std::int32_t* const toColours = whole ? colourRow + left : run.values.data();
      float* const toDepths = whole ? depthRow + left : run.nearness.data();
      for (int lane = 0; lane < kBlockPixels; lane += kLanes) {
        const Ints colours = hn::Load(kInts, &run.values[lane]);
        const Floats nearness = hn::Load(kFloats, &run.nearness[lane]);
        const FloatMask surface = nearness > floats(Tile::kFarthest);
        const Floats bias = floats(byteOf<3>(colours)) * floats(kDepthBiasPerRank);
        const Floats depth = orthographic ? nearness / (bias - floats(1.0F)) : (floats(1.0F) + bias) / nearness;
        hn::StoreU(hn::IfThenElseZero(surface, depth), kFloats, toDepths + lane);
        const Ints shown = veiled ? underVeil(colours, hn::Load(kInts, &tile.veil[y][left + lane]), surface) : colours;
        const Ints redAndGreen = hn::Or(hn::ShiftLeft<16>(byteOf<0>(shown)), hn::And(shown, ints(0xFF00)));
        hn::StoreU(hn::Or(redAndGreen, hn::Or(byteOf<2>(shown), ints(-(1 << 24)))), kInts, toColours + lane);
      }
      if (whole) continue;
      std::copy_n(toColours, width - left, colourRow + left);
      std::copy_n(toDepths, width - left, depthRow + left);
    }
  }
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(shadeAll);
HWY_EXPORT(copyAll);

}  // namespace

void shade(Tile& tile, std::uint32_t firstLit) { HWY_DYNAMIC_DISPATCH(shadeAll)(tile, firstLit); }

void beginVeil(Tile& tile) {
  tile.veiled = true;
  for (int y = tile.window.min.y; y <= tile.window.max.y; ++y) tile.veil[y].fill(0);
}

void copyOut(Tile& tile, Sheet& picture, int leftPixels) { HWY_DYNAMIC_DISPATCH(copyAll)(tile, picture, leftPixels); }

}  // namespace gangway::render::raster
#endif
