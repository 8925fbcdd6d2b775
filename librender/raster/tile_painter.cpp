#include "librender/raster/tile_painter.h"

#include <algorithm>

#include "librender/raster/shade.h"

namespace gangway::render::raster {
namespace {

/// A node that is too coarse, and its box in the walk.
struct Coarse {
  paging::Wish wish;
  std::uint32_t item = 0;
};

/// Returns the coarse nodes that it met, parents first.
std::vector<Coarse> drawOpaque(const Sitting& sitting, const Optics& optics, TileWalk& walk) {
  const auto offer = [&](paging::Page& page) {
    std::uint64_t found = walk.offer(page.nodes.data(), page.boxes, optics.fromAnchor(page.origin));
    // Each would otherwise be one cache miss after another.
    for (; found != 0; found &= found - 1) {
      const int index = std::countr_zero(found);
      __builtin_prefetch(&page.nodes[index].bounds);
      __builtin_prefetch(&page.nodes[index].page);
      __builtin_prefetch(&notesOf(page)[index].open);
    }
  };
  std::vector<Coarse> coarse;
  offer(sitting.root);
  while (const std::optional<TileWalk::Met> met = walk.next()) {
    paging::PagedNode& node = static_cast<paging::PagedNode*>(met->owner)[met->index];
    std::optional<CutEntry> entry = sitting.cut.see(node);
    if (!entry) continue;
    if (entry->coarse) coarse.push_back({{&node, entry->errorPixels}, met->item});
    if (entry->drawn) {
      walk.offer(std::move(*entry));
    } else {
      offer(*node.below);
    }
  }
  return coarse;
}

/// Much that could be seen when it was met has been hidden since, and needs no finer level.
void findNeeds(std::span<const Coarse> coarse, TileWalk& walk, TileRecord& record) {
  for (auto at = coarse.rbegin(); at != coarse.rend(); ++at) {
    paging::PagedNode* node = at->wish.node;
    if (node->below) {
      if (!OpenCut::isKept(*node) && walk.stillShows(at->item)) OpenCut::keepBelow(node, record.findings);
    } else if (StandIn standIn{at->wish}; walk.stillShows(at->item, &standIn.blocks)) {
      record.standIns.push_back(standIn);
      OpenCut::keepBelow(node->page->parent, record.findings);
    }
  }
}

void countSeen(const OpenCut& cut, TileWalk& walk, TileRecord& record) {
  const Tile& tile = walk.tile();
  // The first is for those that show nowhere.
  std::array<std::uint32_t, 1 + std::tuple_size_v<decltype(record.triangles)>> counts{};
  std::vector<bool> shows(walk.entries().size());
  for (const std::span<const TileWalk::Drawn> list : {walk.opaque(), walk.blended()}) {
    for (const TileWalk::Drawn& drawn : list) {
      unsigned any = 0;
      for (std::uint32_t id = drawn.firstId; id < drawn.endId; ++id) {
        const std::uint16_t block = tile.showsIn[id];
        any |= block;
        counts[block] += block != 0 ? 1 : 0;
      }
      if (any != 0) shows[drawn.entry] = true;
    }
  }
  for (int block = 0; block < std::ssize(record.triangles); ++block) {
    if (tile.blocks.has(block % kTileBlocks, block / kTileBlocks)) record.triangles[block] = counts[block + 1];
  }
  for (std::size_t i = 0; i < shows.size(); ++i) {
    const CutEntry& entry = walk.entries()[i];
    if (shows[i] && !entry.coarse) cut.noteShown(*entry.node, record.findings);
  }
}

}  // namespace

void paintTile(const Sitting& sitting, const BlockSet& blocks, TileWalk& walk, TileRecord& record) {
  for (StandIn& standIn : record.standIns) standIn.blocks.remove(blocks);
  std::erase_if(record.standIns, [](const StandIn& standIn) { return !standIn.blocks.any(); });

  const Optics& optics = sitting.eyes[record.eye];
  FloatBox model;
  for (const FloatBox& box : sitting.root.boxes) model.add(box);
  walk.begin(optics, Pose{optics.fromAnchor(sitting.root.origin)}.place(model), record.pixels, blocks);
  Tile& tile = walk.tile();
  sitting.caps.draw(walk, optics);
  const std::uint32_t firstLit = tile.nextId;
  const std::vector<Coarse> coarse = drawOpaque(sitting, optics, walk);
  shade(tile, firstLit);
  const query::Review* review = sitting.cut.view().review.get();
  if (!walk.blended().empty() && review != nullptr && review->hasGhosts()) beginVeil(tile);
  walk.drawBlended(Stroke::Kind::kBlended);
  countSeen(sitting.cut, walk, record);
  findNeeds(coarse, walk, record);
  copyOut(tile, sitting.picture, static_cast<int>(record.eye) * optics.sizePixels.x);
}

}  // namespace gangway::render::raster
