#pragma once

#include "libpage/cell_pager.h"
#include "librender/frame/selector.h"
#include "librender/gl/draw/keeper.h"
#include "librender/renderer.h"

namespace gangway {

class MotionPredictor;

/// Follows the eye through a store's viewpoint cells: it prefetches those that lie ahead, and makes cuts of their near
/// geometry. Use it on one thread, on which a GL context is current. It must outlive its cuts.
class CellWalk {
 public:
  enum class Use { kOccludersOnly, kWholeCells };

  /// The store has fresh cells, and both it and `shading` must outlive this. `copies` displays each keep the depth
  /// meshes that they draw. Throws FileError if the cells' index is damaged.
  CellWalk(const Store& store, const Shading& shading, Use use, GeometryKeeper::Place place, std::uint64_t memoryBytes,
           int copies);

  [[nodiscard]] bool drawsCells() const { return use_ == Use::kWholeCells; }
  /// False for a view that no cell can stand in for, wherever its eye is.
  [[nodiscard]] static bool suits(const View& view);

  /// Call it for each frame, once `motion` has observed its camera. Returns the cell that the eye is in.
  std::optional<CellVisit> follow(const Camera& camera, const MotionPredictor& motion);
  /// The eye will soon be in no cell.
  [[nodiscard]] bool leaving() const { return leaving_; }
  /// Loads a cell ahead of all others, and returns once it has arrived, or as much of it as there is room for.
  void fetch(std::uint32_t cell);

  /// As Pager::renew.
  void renew(FailedReads::Renewal when) { pager_.renew(when); }
  /// Why some of a cell has not arrived, if reading it keeps failing.
  [[nodiscard]] std::optional<std::string> readFailure(std::uint32_t cell) const;

  /// The finest of a cell's near geometry that is in memory and, with the depth meshes, within the budget in this view.
  /// Null if there is none.
  [[nodiscard]] std::shared_ptr<Cut> select(std::uint32_t cell, const View& view);
  /// Takes culling's verdict on one of its own cuts.
  void noteSeen(const Cut& cut, std::span<const std::uint8_t> seen);
  /// Adds to any cut the occluders of the eye's cell, once they have arrived, and what the overlay of cells shows.
  void annotate(Cut& cut, const std::optional<CellVisit>& visit) const;

  /// What it takes of `memoryBytes`. The rest is for ordinary frames.
  [[nodiscard]] std::uint64_t budgetBytes() const { return budgetBytes_; }
  [[nodiscard]] std::uint64_t budgetTriangles() const { return budgetTriangles_; }
  /// The least `memoryBytes` with which every cell fits whole.
  [[nodiscard]] std::uint64_t neededBytes() const { return neededBytes_; }
  [[nodiscard]] const CellPager& pager() const { return pager_; }

 private:
  [[nodiscard]] std::vector<CellWish> partsOf(std::uint32_t cell) const;
  void plan(std::span<const std::uint32_t> cells);

  Use use_;
  Grid grid_;
  std::uint64_t budgetBytes_;
  std::uint64_t budgetTriangles_;
  CellMap map_;
  CellPager::Budgets budgets_;
  GeometryKeeper keeper_;
  CellPager pager_;
  Selector selector_;
  std::uint64_t neededBytes_ = 0;
  /// The cell of the last frame, and then those that are prefetched.
  std::optional<std::uint32_t> current_;
  std::vector<std::uint32_t> wanted_;
  bool leaving_ = false;
};

}  // namespace gangway
