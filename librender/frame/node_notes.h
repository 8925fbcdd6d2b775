#pragma once

#include <span>

#include "libquery/looks/review.h"
#include "librender/frame/cut.h"

namespace gangway::render::inline frame {

/// What frames remember about a node while it is in memory.
struct NodeNotes {
  /// The last selection that found it too coarse, and the last culled frames that saw it and that found it hidden.
  std::uint64_t refinedIn = 0;
  std::uint64_t seenIn = 0;
  std::uint64_t hiddenIn = 0;
  /// What hiding does to it, under the review with this number.
  std::uint64_t review = 0;
  query::Review::Verdict hiding = query::Review::Verdict::kWhole;
  /// Under the same review. Null until it is first drawn.
  std::shared_ptr<const NodeLook> look;
  /// It belongs to the page's chunk.
  const KeptGeometry* kept = nullptr;
};

struct PageNotes : paging::PageAttachment {
  std::vector<NodeNotes> nodes;
};

/// Every page of a MemoryKeeper has PageNotes attached.
[[nodiscard]] inline std::span<NodeNotes> notesOf(const paging::Page& page) {
  return static_cast<PageNotes&>(*page.attachment).nodes;
}

[[nodiscard]] inline NodeNotes& notesOf(const paging::PagedNode& node) {
  return notesOf(*node.page)[static_cast<std::size_t>(&node - node.page->nodes.data())];
}

}  // namespace gangway::render::inline frame
