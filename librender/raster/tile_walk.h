#pragma once

#include <memory>
#include <optional>

#include "librender/raster/boxes.h"
#include "librender/raster/meshlet_drawer.h"

namespace gangway::render::raster {

/// Draws one tile after another from near to far, and passes over what is already hidden. Its user offers it boxes, and
/// for each that it finds visible, offers what is inside. Each thread has its own.
class TileWalk {
 public:
  /// A box that may be visible.
  struct Met {
    /// As it was offered, and its place among them.
    void* owner = nullptr;
    std::uint32_t index = 0;
    /// Names it until the next tile.
    std::uint32_t item = 0;
  };

  /// A meshlet that was rasterised. Its triangles have the ids from `firstId` to before `endId`.
  struct Drawn {
    /// Its entry's place among `entries`.
    std::uint32_t entry = 0;
    std::uint32_t meshlet = 0;
    std::uint32_t item = 0;
    std::uint32_t firstId = 0;
    std::uint32_t endId = 0;
  };

  /// Starts on `blocks` of a tile. `optics` must last until the next tile. `model` holds all that will be offered, from
  /// the lens's anchor.
  void begin(const Optics& optics, const FloatBox& model, const PixelRect& pixels, const BlockSet& blocks);
  /// `offset` takes the boxes to the lens's anchor. Returns a bit for each of the first 64 that lies in the tile.
  std::uint64_t offer(void* owner, std::span<const FloatBox> boxes, const glm::vec3& offset);
  /// Offers the meshlets of an entry that is drawn. Those that may be visible are drawn in their turn.
  void offer(CutEntry entry);
  /// Draws opaque meshlets until a box comes that may be visible. Empty when nothing is left.
  [[nodiscard]] std::optional<Met> next();
  /// Then rasterises the blended triangles that it met, the farthest meshlet first.
  void drawBlended(Stroke::Kind kind);

  /// Calls `visit` with the index and the place of each of `boxes` that may cover a pixel, hidden or not.
  template <class Visit>
  void locate(const Pose& pose, const Sights& sights, const BoxRow& boxes, const Visit& visit) {
    for (std::size_t first = 0; first < boxes.count; first += BoxRow::kMost) {
      std::uint64_t found = locateBoxes(*tile_, *optics_, pose, sights, boxes.from(first), located_);
      for (; found != 0; found &= found - 1) visit(first + std::countr_zero(found), located_[std::countr_zero(found)]);
    }
  }
  /// Tests a box again, against all that has been drawn since.
  [[nodiscard]] bool stillShows(std::uint32_t item, BlockSet* blocks = nullptr);

  [[nodiscard]] Tile& tile() { return *tile_; }
  [[nodiscard]] MeshletDrawer& drawer() { return drawer_; }
  /// In the order in which they were offered.
  [[nodiscard]] std::span<const CutEntry> entries() const { return entries_; }
  [[nodiscard]] std::span<const Drawn> opaque() const { return opaque_; }
  /// They have ids once they are drawn.
  [[nodiscard]] std::span<const Drawn> blended() const { return blended_; }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  /// Boxes wait in buckets of about equal ratios of depth, which is order enough, and takes no sorting.
  static constexpr int kBuckets = 512;

  /// Boxes that were offered together.
  struct Offer {
    Sights sights;
    void* owner;
    /// Of meshlets.
    std::uint32_t entry;
  };

  struct Item {
    BoxInTile box;
    std::uint32_t offer;
    std::uint32_t index;
    /// In its bucket.
    std::uint32_t next;
  };

  void add(const Pose& pose, const BoxRow& boxes, void* owner, std::uint32_t entry);
  void meet(std::uint32_t item);
  void draw(Drawn& drawn, Stroke::Kind kind, const TriangleMask& shown);

  std::unique_ptr<Tile> tile_ = std::make_unique<Tile>();
  MeshletDrawer drawer_;
  const Optics* optics_ = nullptr;
  std::array<BoxInTile, BoxRow::kMost> located_;
  std::vector<Offer> offers_;
  std::vector<Item> items_;
  std::array<std::uint32_t, kBuckets> buckets_{};
  int bucket_ = 0;
  /// Take the bits of a nearness to a bucket.
  std::int64_t nearestBits_ = 0;
  float bucketsPerBit_ = 0;
  std::vector<CutEntry> entries_;
  std::vector<Drawn> opaque_;
  std::vector<Drawn> blended_;
};

}  // namespace gangway::render::raster
