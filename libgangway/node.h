#pragma once

#include "gangway/gangway.h"
#include "libpage/pager.h"

namespace gangway::v1 {

struct Node::State {
  /// Keeps the pager, which must outlive the page, so it comes first.
  std::shared_ptr<const void> owner;
  std::shared_ptr<const paging::Page> page;
  const paging::PagedNode& node;
  std::uint64_t id = 0;
  gangway::Box bounds;
};

}  // namespace gangway::v1
