#pragma once

#include "librender/raster/caps.h"
#include "librender/raster/sheet.h"

namespace gangway::render::raster {

/// A node that is visible and too coarse, and was drawn because its children were not in memory.
struct StandIn {
  paging::Wish wish;
  /// Where it, or what replaces it, may show.
  BlockSet blocks;
};

/// What is known of one tile of the picture, for as long as the view stays the same.
struct TileRecord {
  /// Which of the frame's `eyes` it is of, and where it is in that eye's picture.
  std::size_t eye = 0;
  PixelRect pixels;
  Findings findings;
  std::vector<StandIn> standIns;
  /// For each block, the triangles that are seen, and are not counted in another.
  std::array<std::uint32_t, std::size_t{kTileBlocks} * kTileBlocks> triangles{};
};

/// What all tiles of one frame work from.
struct Sitting {
  OpenCut& cut;
  paging::Page& root;
  /// The left first. Their pictures lie side by side.
  std::span<const Optics> eyes;
  const Caps& caps;
  Sheet& picture;
};

/// Walks the hierarchy for `blocks` of a tile, and leaves their finished pixels in the picture. It chooses levels only
/// for nodes that it finds visible.
void paintTile(const Sitting& sitting, const BlockSet& blocks, TileWalk& walk, TileRecord& record);

}  // namespace gangway::render::raster
