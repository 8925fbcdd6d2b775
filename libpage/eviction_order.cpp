#include "libpage/eviction_order.h"

#include <algorithm>

namespace gangway::paging {

EvictionOrder::EvictionOrder(const std::unordered_set<Page*>& pages, std::uint64_t plan) {
  rest_.reserve(pages.size());
  for (Page* page : pages) {
    const float priority = page->usedPlan == plan ? page->priority : 0;
    rest_.push_back({{page->neededPlan == plan, page->usedPlan, priority, -page->depth, page->name}, page});
  }
  std::ranges::make_heap(rest_, std::greater{}, &Ranked::rank);
}

EvictionOrder::Place EvictionOrder::sortNext() {
  if (rest_.empty()) return sorted_.end();
  std::ranges::pop_heap(rest_, std::greater{}, &Ranked::rank);
  const auto place = sorted_.insert(sorted_.end(), rest_.back().page);
  rest_.pop_back();
  return place;
}

}  // namespace gangway::paging
