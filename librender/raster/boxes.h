#pragma once

#include <span>

#include "librender/raster/screen_meshlet.h"
#include "librender/raster/tile.h"

namespace gangway::render::raster {

/// The lines of sight through a tile's pixels, in the frame of some boxes. They are directions for a metre of depth, or
/// starting points from the eye if the lens is orthographic.
struct Sights {
  Sights(const Optics& optics, const PixelRect& pixels, const Pose& pose);

  glm::vec3 atCorner;
  glm::vec3 across;
  glm::vec3 up;
};

/// Where a box may show in a tile.
struct alignas(16) BoxInTile {
  /// In its own frame, from the eye.
  FloatBox box;
  /// No point of it in the tile, whatever its depth rank, is nearer. It is as a ScreenPoint's.
  float nearness = 0;
  /// Its first column and row, and its last.
  std::array<std::uint8_t, 4> rect{};
};

/// Boxes that are `strideBytes` apart.
struct BoxRow {
  static constexpr std::size_t kMost = 64;

  const FloatBox* first = nullptr;
  std::size_t strideBytes = 0;
  std::size_t count = 0;

  /// At most kMost of them.
  [[nodiscard]] BoxRow from(std::size_t index) const {
    return {reinterpret_cast<const FloatBox*>(reinterpret_cast<const char*>(first) + index * strideBytes), strideBytes,
            std::min(count - index, kMost)};
  }
};

/// Returns a bit for each of the boxes that may cover a pixel of the tile's window, and fills in those of `out`.
/// `sights` are for the same `pose`.
[[nodiscard]] std::uint64_t locateBoxes(const Tile& tile, const Optics& optics, const Pose& pose, const Sights& sights,
                                        const BoxRow& boxes, std::array<BoxInTile, BoxRow::kMost>& out);

/// False if all of a box that lies in the tile is behind what has been drawn. With `blocks`, it adds each block in
/// which the box may show.
[[nodiscard]] bool mayShow(Tile& tile, const BoxInTile& box, const Sights& sights, BlockSet* blocks = nullptr);

}  // namespace gangway::render::raster
