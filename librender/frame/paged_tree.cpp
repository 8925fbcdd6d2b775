#include "librender/frame/paged_tree.h"

#include "formats/store/store.h"

namespace gangway::render::inline frame {
namespace {

/// Refining one node can hide or uncover another, so a budget that is too small could be refilled for ever. Once it has
/// been turned over this many times for one view, the picture stays as it is.
constexpr std::uint64_t kMostTurnovers = 3;

}  // namespace

PagedTree::PagedTree(const ModelAccess& model, Keeping keeping, std::unique_ptr<MemoryKeeper> keeper,
                     std::uint64_t budgetBytes)
    : keeping_(keeping),
      keeper_(std::move(keeper)),
      pager_(model.store, budgetBytes, *keeper_, model.executor),
      selector_(model.store.grid(), model.shading, keeping.outOfView) {}

void PagedTree::collect() {
  pager_.collect();
  keeper_->publish();
}

std::shared_ptr<Cut> PagedTree::select(const View& view, const RefineRule& rule) {
  collect();
  return selector_.select(pager_.root(), view, rule);
}

paging::PlanOutcome PagedTree::plan(const View& view, std::span<const paging::Wish> needed,
                                    std::span<const paging::Wish> expected) {
  if (plannedView_ != view) evictedBeforeViewBytes_ = pager_.evictedBytes();
  plannedView_ = view;
  const bool mayEvict = (pager_.evictedBytes() - evictedBeforeViewBytes_) / kMostTurnovers < pager_.budgetBytes();
  return pager_.plan(needed, expected, mayEvict);
}

}  // namespace gangway::render::inline frame
