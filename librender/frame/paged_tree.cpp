#include "librender/frame/paged_tree.h"

#include <utility>

#include "formats/store/store.h"

namespace gangway::render::inline frame {
namespace {

/// Refining one node can hide or uncover another, so a budget that is too small could be refilled for ever. Once it has
/// been turned over this many times for one view, the picture stays as it is.
constexpr std::uint64_t kMostTurnovers = 3;
/// A few pages can also take each other's place for ever. Each round is a frame, so this many rounds end it too.
constexpr int kMostStarvedEvictions = 32;
/// No other core can help to foresee, so after each time it rests for this many times as long.
constexpr int kRestPerForesight = 40;
/// Time between frames shortens that rest by this many times itself.
constexpr int kRestPerIdleness = 5;

}  // namespace

PagedTree::PagedTree(const ModelAccess& model, Keeping keeping, std::unique_ptr<MemoryKeeper> keeper,
                     std::uint64_t budgetBytes)
    : keeping_(keeping),
      keeper_(std::move(keeper)),
      pager_(model.store, budgetBytes, *keeper_, model.executor, keeping.packed),
      selector_(model.store.grid(), model.shading, keeping.outOfView, &pager_) {}

void PagedTree::collect() {
  pager_.collect();
  keeper_->publish();
}

std::shared_ptr<Cut> PagedTree::select(const View& view, const RefineRule& rule) {
  collect();
  return selector_.select(pager_.root(), view, rule);
}

std::span<const paging::Wish> PagedTree::foresee(const View& view, const Camera& predicted) {
  const auto start = std::chrono::steady_clock::now();
  if (start >= foreseeAgain_) {
    foreseen_ = selector_.expect(pager_.root(), view, predicted);
    evictedBeforeForeseenBytes_ = pager_.evictedBytes();
    foreseeAgain_ = start + kRestPerForesight * (std::chrono::steady_clock::now() - start);
  } else if (pager_.evictedBytes() != evictedBeforeForeseenBytes_) {
    // Their nodes may be gone.
    foreseen_.clear();
  } else {
    std::erase_if(foreseen_, [](const paging::Wish& wish) { return wish.node->below != nullptr; });
  }
  return foreseen_;
}

void PagedTree::noteIdle(std::chrono::steady_clock::duration time) { foreseeAgain_ -= kRestPerIdleness * time; }

paging::PlanOutcome PagedTree::plan(const View& view, std::span<const paging::Wish> needed,
                                    std::span<const paging::Wish> expected) {
  const std::uint64_t evictedBytes = pager_.evictedBytes();
  if (std::exchange(plannedView_, view) != view) {
    evictedBeforeViewBytes_ = evictedBytes;
    starvedEvictions_ = 0;
  }
  const bool mayEvict = (evictedBytes - evictedBeforeViewBytes_) / kMostTurnovers < pager_.budgetBytes() &&
                        starvedEvictions_ < kMostStarvedEvictions;
  paging::PlanOutcome outcome = pager_.plan(needed, expected, mayEvict);
  starvedEvictions_ += outcome.starved && pager_.evictedBytes() != evictedBytes ? 1 : 0;
  return outcome;
}

}  // namespace gangway::render::inline frame
