#include "librender/frame/paged_tree.h"

#include "formats/store/store.h"

namespace gangway {
namespace {

/// Refining one node can hide or uncover another, so a budget that is too small could be refilled for ever. Once it has
/// been turned over this many times for one view, the picture stays as it is.
constexpr std::uint64_t kMostTurnovers = 3;

}  // namespace

PagedTree::Keeping PagedTree::keepingFor(CullMode mode) {
  return {mode == CullMode::kCpu ? GeometryKeeper::Place::kMainMemory : GeometryKeeper::Place::kGraphicsMemory,
          mode == CullMode::kNone};
}

PagedTree::PagedTree(const Store& store, const Shading& shading, Keeping keeping, std::uint64_t budgetBytes)
    : keeping_(keeping),
      keeper_(keeping.place, budgetBytes),
      pager_(store, budgetBytes, keeper_),
      selector_(store.grid(), shading, keeping.outOfView) {}

void PagedTree::collect() {
  pager_.collect();
  keeper_.publish();
}

std::shared_ptr<Cut> PagedTree::select(const View& view, const RefineRule& rule) {
  collect();
  return selector_.select(pager_.root(), view, rule);
}

PlanOutcome PagedTree::plan(const View& view, std::span<const Wish> needed, std::span<const Wish> expected) {
  if (plannedView_ != view) evictedBeforeViewBytes_ = pager_.evictedBytes();
  plannedView_ = view;
  const bool mayEvict = (pager_.evictedBytes() - evictedBeforeViewBytes_) / kMostTurnovers < pager_.budgetBytes();
  return pager_.plan(needed, expected, mayEvict);
}

}  // namespace gangway
