#include "viewer/session/tools/tree_rows.h"

#include <algorithm>

namespace gangway::viewer::inline session {

TreeRows::TreeRows(const query::PartIndex& index)
    : index_(index), listed_(index.sources().begin(), index.sources().end()) {
  if (listed_.size() == 1) toggle(listed_[0]);
}

int TreeRows::depthOf(query::Item item) const {
  int depth = 0;
  for (std::optional<query::Item> above = index_.parentOf(item); above; above = index_.parentOf(*above)) ++depth;
  return depth;
}

void TreeRows::toggle(query::Item item) {
  const auto below = std::ranges::upper_bound(listed_, item);
  if (open_.insert(item).second) {
    const std::span<const query::Item> children = index_.childrenOf(item);
    listed_.insert(below, children.begin(), children.end());
    return;
  }
  listed_.erase(below, std::ranges::lower_bound(listed_, index_.endOf(item)));
  std::erase_if(open_, [&](query::Item each) { return each >= item && each < index_.endOf(item); });
}

std::size_t TreeRows::reveal(query::Item item) {
  std::vector<query::Item> closed;
  for (auto above = index_.parentOf(item); above && !isOpen(*above); above = index_.parentOf(*above)) {
    closed.push_back(*above);
  }
  for (; !closed.empty(); closed.pop_back()) toggle(closed.back());
  return std::ranges::lower_bound(listed_, item) - listed_.begin();
}

}  // namespace gangway::viewer::inline session
