#pragma once

#include <span>
#include <unordered_set>
#include <vector>

#include "libquery/parts/part_index.h"

namespace gangway::viewer::inline session {

/// The rows of the part tree that are listed: the sources, and the children of what is open.
class TreeRows {
 public:
  /// `index` must outlive it. A source that is alone starts open.
  explicit TreeRows(const query::PartIndex& index);

  /// From top to bottom.
  [[nodiscard]] std::span<const query::Item> listed() const { return listed_; }
  [[nodiscard]] bool isOpen(query::Item item) const { return open_.contains(item); }
  /// 0 for a source.
  [[nodiscard]] int depthOf(query::Item item) const;

  /// Opens or closes a row that is listed.
  void toggle(query::Item item);
  /// Opens what it must for `item` to be listed, and returns its place in the list.
  std::size_t reveal(query::Item item);

 private:
  const query::PartIndex& index_;
  std::unordered_set<query::Item> open_;
  /// Rows are numbered depth first, so this is in order.
  std::vector<query::Item> listed_;
};

}  // namespace gangway::viewer::inline session
