#include "librender/raster/tile.h"

#include <algorithm>

#include "formats/store/node.h"

namespace gangway::render::raster {

BlockSet BlockSet::all() {
  BlockSet set;
  set.rows.fill(0xFFFF);
  return set;
}

void BlockSet::add(const BlockSet& other) {
  for (int row = 0; row < kTileBlocks; ++row) rows[row] |= other.rows[row];
}

void BlockSet::remove(const BlockSet& other) {
  for (int row = 0; row < kTileBlocks; ++row) rows[row] &= ~other.rows[row];
}

std::vector<PixelRect> tilesOf(glm::ivec2 sizePixels) {
  std::vector<PixelRect> tiles;
  for (int y = 0; y < sizePixels.y; y += kTilePixels) {
    for (int x = 0; x < sizePixels.x; x += kTilePixels)
      tiles.push_back({{x, y}, glm::min(glm::ivec2(x, y) + kTilePixels, sizePixels) - 1});
  }
  return tiles;
}

void Tile::reset(const PixelRect& where, bool inParallel, const BlockSet& chosen) {
  pixels = where;
  orthographic = inParallel;
  veiled = false;
  const glm::ivec2 size = where.max - where.min + 1;
  const auto columns = static_cast<std::uint16_t>((2U << (size.x - 1) / kBlockPixels) - 1);
  blocks = {};
  window = {size, {-1, -1}};
  for (int row = 0; row < kTileBlocks; ++row) {
    const int bottom = row * kBlockPixels;
    if (bottom < size.y) blocks.rows[row] = chosen.rows[row] & columns;
    const std::uint16_t open = blocks.rows[row];
    for (int column = 0; column < kTileBlocks; ++column)
      bounds[row][column] = blocks.has(column, row) ? kFarthest : kShut;
    if (open == 0) continue;
    window.min = glm::min(window.min, {std::countr_zero(open) * kBlockPixels, bottom});
    window.max = glm::max(window.max, {std::bit_width(open) * kBlockPixels - 1, bottom + kBlockPixels - 1});
  }
  const PixelRect whole = window;
  window = window.within({{0, 0}, size - 1});

  // Outside the window, pixels are never looked at.
  std::array<Run, kTileBlocks> cleared{};
  for (int y = whole.min.y; y <= whole.max.y; ++y) {
    if (y % kBlockPixels == 0 || y == size.y) {
      for (int column = 0; column < kTileBlocks; ++column)
        cleared[column].nearness.fill(y < size.y ? bounds[y / kBlockPixels][column] : kShut);
      for (int x = size.x; x % kBlockPixels != 0; ++x) cleared[x / kBlockPixels].nearness[x % kBlockPixels] = kShut;
    }
    std::ranges::copy(cleared, rows[y].begin());
  }
  nextId = 1;
  makeRoom();
  shades[0] = {kBackground};
}

void Tile::makeRoom() {
  if (nextId + 2 * kMaxMeshletTriangles <= shades.size()) return;
  const std::size_t size = 2 * (nextId + kMaxMeshletTriangles);
  shades.resize(size);
  triangles.resize(size);
  showsIn.resize(size);
}

}  // namespace gangway::render::raster
