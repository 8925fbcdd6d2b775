#pragma once

#include "librender/cull_options.h"
#include "librender/frame/selector.h"
#include "librender/gl/draw/keeper.h"

namespace gangway {

/// The part of a store's hierarchy that is in memory, kept where one method of culling wants it, and the cuts through
/// it. Use it on one thread, on which a GL context is current.
class PagedTree {
 public:
  /// What must be the same for two methods to use one tree.
  struct Keeping {
    GeometryKeeper::Place place = GeometryKeeper::Place::kGraphicsMemory;
    bool outOfView = false;

    bool operator==(const Keeping&) const = default;
  };

  /// For a method that runs in this process.
  [[nodiscard]] static Keeping keepingFor(CullMode mode);

  /// `store` and `shading` must outlive it, and it must outlive its cuts. Throws FileError if the root is damaged.
  PagedTree(const Store& store, const Shading& shading, Keeping keeping, std::uint64_t budgetBytes);

  /// Takes in the pages that have arrived.
  void collect();
  /// Collects, and selects from all that is then in memory.
  [[nodiscard]] std::shared_ptr<Cut> select(const View& view, const RefineRule& rule);
  /// Tells the pager what `view` lacks. However often it is called for one view, loading comes to an end.
  PlanOutcome plan(const View& view, std::span<const Wish> needed, std::span<const Wish> expected);

  [[nodiscard]] Keeping keeping() const { return keeping_; }
  [[nodiscard]] Pager& pager() { return pager_; }
  [[nodiscard]] Selector& selector() { return selector_; }

 private:
  Keeping keeping_;
  GeometryKeeper keeper_;
  Pager pager_;
  Selector selector_;
  View plannedView_;
  std::uint64_t evictedBeforeViewBytes_ = 0;
};

}  // namespace gangway
