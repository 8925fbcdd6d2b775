#pragma once

#include <chrono>

#include "librender/frame/memory_keeper.h"
#include "librender/frame/selector.h"
#include "librender/frame/traits.h"

namespace gangway::render::inline frame {

/// A store, and what is needed to page and select from it. All three must outlive whatever is made from this.
struct ModelAccess {
  const Store& store;
  const Shading& shading;
  Executor& executor;
};

/// The part of a store's hierarchy that is in memory, and the cuts through it. Use it on one thread.
class PagedTree {
 public:
  /// `keeper` suits `keeping`. It must outlive its cuts. Throws FileError if the root is damaged.
  PagedTree(const ModelAccess& model, Keeping keeping, std::unique_ptr<MemoryKeeper> keeper, std::uint64_t budgetBytes);

  /// Takes in the pages that have arrived.
  void collect();
  /// Collects, and selects from all that is then in memory.
  [[nodiscard]] std::shared_ptr<Cut> select(const View& view, const RefineRule& rule);
  /// What `view` and the `predicted` camera may soon need. Looking for that is given only a small share of the time,
  /// and in between the last answer serves. It is good until the next plan.
  [[nodiscard]] std::span<const paging::Wish> foresee(const View& view, const Camera& predicted);
  /// Says that no frame was under way for this long, which leaves more time to foresee.
  void noteIdle(std::chrono::steady_clock::duration time);
  /// Tells the pager what `view` lacks. However often it is called for one view, loading comes to an end.
  paging::PlanOutcome plan(const View& view, std::span<const paging::Wish> needed,
                           std::span<const paging::Wish> expected);

  [[nodiscard]] Keeping keeping() const { return keeping_; }
  [[nodiscard]] MemoryKeeper& keeper() { return *keeper_; }
  [[nodiscard]] paging::Pager& pager() { return pager_; }
  [[nodiscard]] const paging::Pager& pager() const { return pager_; }
  [[nodiscard]] Selector& selector() { return selector_; }

 private:
  Keeping keeping_;
  std::unique_ptr<MemoryKeeper> keeper_;
  paging::Pager pager_;
  Selector selector_;
  View plannedView_;
  std::uint64_t evictedBeforeViewBytes_ = 0;
  /// How many plans for that view have evicted, and still had no room for all.
  int starvedEvictions_ = 0;
  std::vector<paging::Wish> foreseen_;
  std::uint64_t evictedBeforeForeseenBytes_ = 0;
  std::chrono::steady_clock::time_point foreseeAgain_;
};

}  // namespace gangway::render::inline frame
