#pragma once

#include "libpage/cell_pager.h"
#include "libpage/motion.h"
#include "librender/frame/paged_tree.h"
#include "librender/methods/cells/cell_visit.h"

namespace gangway::render::inline methods::cells {

/// Follows the eye through a store's viewpoint cells: it prefetches those that lie ahead, and makes cuts of their near
/// geometry. Use it on one thread, on which a GL context is current. It must outlive its cuts.
class CellWalk {
 public:
  enum class Use { kOccludersOnly, kWholeCells };

  /// A cell's near geometry, whose lens clips at the far field's cull box, and what stands for all beyond that.
  struct CellCut {
    std::shared_ptr<Cut> near;
    std::shared_ptr<const FarField> far;
  };

  /// The store has fresh cells. Throws FileError if their index is damaged.
  CellWalk(const ModelAccess& model, Use use, Keeping keeping, std::uint64_t memoryBytes);

  [[nodiscard]] bool drawsCells() const { return use_ == Use::kWholeCells; }
  /// False for a view that no cell can stand in for, wherever its eye is.
  [[nodiscard]] static bool suits(const View& view);

  /// Call it for each frame, once `motion` has observed its camera. Returns the cell that the eye is in.
  std::optional<CellVisit> follow(const Camera& camera, const paging::MotionPredictor& motion);
  /// The eye will soon be in no cell.
  [[nodiscard]] bool leaving() const { return leaving_; }
  /// Loads a cell ahead of all others, and returns once it has arrived, or as much of it as there is room for.
  void fetch(std::uint32_t cell);

  /// As Pager::renew.
  void renew(paging::FailedReads::Renewal when) { pager_.renew(when); }
  /// Why some of a cell has not arrived, if reading it keeps failing.
  [[nodiscard]] std::optional<std::string> readFailure(std::uint32_t cell) const;

  /// The finest of a cell's near geometry that is in memory and, with the depth meshes, within the budget in this view.
  /// Both are null if there is none.
  [[nodiscard]] CellCut select(std::uint32_t cell, const View& view);
  /// Takes culling's verdict on one of its own cuts.
  void noteSeen(const Cut& cut, std::span<const std::uint8_t> seen);
  /// Null until they have arrived.
  [[nodiscard]] std::shared_ptr<const std::vector<GridBox>> occludersOf(std::uint32_t cell) const;
  /// The viewpoints of the cells that are near enough to outline.
  [[nodiscard]] std::vector<Box> cellsAbout(const glm::dvec3& eye) const;

  /// What it takes of `memoryBytes`. The rest is for ordinary frames.
  [[nodiscard]] std::uint64_t budgetBytes() const { return budgetBytes_; }
  [[nodiscard]] std::uint64_t budgetTriangles() const { return budgetTriangles_; }
  /// The least `memoryBytes` with which every cell fits whole.
  [[nodiscard]] std::uint64_t neededBytes() const { return neededBytes_; }
  [[nodiscard]] const paging::CellPager& pager() const { return pager_; }

 private:
  [[nodiscard]] std::vector<paging::CellWish> partsOf(std::uint32_t cell) const;
  void plan(std::span<const std::uint32_t> cells);

  Use use_;
  Grid grid_;
  std::uint64_t budgetBytes_;
  std::uint64_t budgetTriangles_;
  paging::CellMap map_;
  paging::CellPager::Budgets budgets_;
  std::unique_ptr<MemoryKeeper> keeper_;
  paging::CellPager pager_;
  Selector selector_;
  std::uint64_t neededBytes_ = 0;
  /// The cell of the last frame, and then those that are prefetched.
  std::optional<std::uint32_t> current_;
  std::vector<std::uint32_t> wanted_;
  bool leaving_ = false;
};

}  // namespace gangway::render::inline methods::cells
