#pragma once

#include <list>
#include <tuple>
#include <unordered_set>

#include "libpage/page.h"

namespace gangway::paging {

/// Pages in the order in which they give way: those that a plan does not use, least recently used first, then those
/// that it expects, then those that it needs, each by priority. A plan evicts few of many, so they are sorted only as
/// far as they are read.
class EvictionOrder {
 public:
  using Place = std::list<Page*>::iterator;

  EvictionOrder() = default;
  EvictionOrder(const std::unordered_set<Page*>& pages, std::uint64_t plan);

  [[nodiscard]] Place begin() { return sorted_.empty() ? sortNext() : sorted_.begin(); }
  [[nodiscard]] Place after(Place place) { return ++place == sorted_.end() ? sortNext() : place; }
  [[nodiscard]] Place end() { return sorted_.end(); }
  void erase(Place place) { sorted_.erase(place); }

 private:
  struct Ranked {
    std::tuple<bool, std::uint64_t, float, int, std::uint64_t> rank;
    Page* page;
  };

  Place sortNext();

  std::list<Page*> sorted_;
  /// A heap.
  std::vector<Ranked> rest_;
};

}  // namespace gangway::paging
