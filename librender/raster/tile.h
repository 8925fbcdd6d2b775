#pragma once

#include <bit>
#include <vector>

#include "librender/frame/lens.h"
#include "librender/frame/shading.h"

namespace gangway::render::raster {

/// A tile's buffers fit a core's own cache, and a picture has several tiles for each core.
constexpr int kTilePixels = 128;
constexpr int kBlockPixels = 8;
constexpr int kTileBlocks = kTilePixels / kBlockPixels;

/// Some of a tile's blocks.
struct BlockSet {
  /// From the bottom, each with a bit for each block from the left.
  std::array<std::uint16_t, kTileBlocks> rows{};

  [[nodiscard]] static BlockSet all();
  [[nodiscard]] bool any() const { return rows != BlockSet().rows; }
  [[nodiscard]] bool has(int column, int row) const { return (rows[row] >> column & 1) != 0; }
  void add(const BlockSet& other);
  void remove(const BlockSet& other);
};

/// The pictures's tiles, row by row.
[[nodiscard]] std::vector<PixelRect> tilesOf(glm::ivec2 sizePixels);

/// A rectangle of the picture while it is drawn: at each pixel, the depth and the id of the nearest triangle.
///
/// It follows Hasselgren, Andersson and Akenine-Möller, "Masked Software Occlusion Culling", 2016, in rasterising by
/// SIMD spans and in testing boxes between draws against coarse blocks. It keeps a full depth for each pixel, since a
/// plant's pipes leave few blocks with only two layers. Places are in pixels from its corner.
struct Tile {
  /// The nearness of the background, and of pixels that are not being drawn, which therefore hide everything.
  static constexpr float kFarthest = -1e30F;
  static constexpr float kShut = 1e30F;

  /// One row of a block, in one line of the cache.
  struct alignas(64) Run {
    std::array<float, kBlockPixels> nearness;
    /// Ids, of which 0 is the background's. Shading replaces them by colours.
    std::array<std::int32_t, kBlockPixels> values;
  };

  /// All that shading needs of a triangle.
  struct alignas(16) Shade {
    /// A Finish's.
    Colour colour;
    /// Its light at the tile's corner, and the change with each pixel across and up. In perspective, that is multiplied
    /// by nearness.
    std::array<float, 3> light;
  };

  /// Clears it, to draw only in `chosen`. `where` is one of `tilesOf`.
  void reset(const PixelRect& where, bool inParallel, const BlockSet& chosen = BlockSet::all());
  /// Makes sure that a meshlet's triangles can be given ids.
  void makeRoom();

  [[nodiscard]] Run& runAt(int x, int y) { return rows[y][x / kBlockPixels]; }
  [[nodiscard]] const Run& runAt(int x, int y) const { return rows[y][x / kBlockPixels]; }
  [[nodiscard]] std::int32_t valueAt(int x, int y) const { return runAt(x, y).values[x % kBlockPixels]; }

  /// They are padded, or those of one block would share a set of the cache.
  std::array<std::array<Run, kTileBlocks + 1>, kTilePixels> rows;
  /// No pixel of each block is farther than this. It is brought up to date when a test needs it.
  alignas(64) std::array<std::array<float, kTileBlocks>, kTileBlocks> bounds;
  /// If it is `veiled`, blended surfaces are gathered here, as colour multiplied by opacity, and opacity.
  alignas(64) std::array<std::array<std::int32_t, kTilePixels>, kTilePixels> veil;
  bool veiled = false;

  /// In the picture.
  PixelRect pixels;
  bool orthographic = false;
  /// The blocks that are being drawn, and a rectangle that holds their pixels.
  BlockSet blocks;
  PixelRect window;

  std::uint32_t nextId = 1;
  /// By id: how to shade it, and which of its meshlet's triangles it is.
  std::vector<Shade> shades;
  std::vector<std::uint8_t> triangles;
  /// By id, once it has been shaded or blended: 0, or one more than the number of a block in which it shows.
  std::vector<std::uint16_t> showsIn;
};

}  // namespace gangway::render::raster
