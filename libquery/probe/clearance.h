#pragma once

#include "libquery/parts/part_index.h"
#include "libquery/probe/node_cache.h"

namespace gangway::query {

/// The shortest segment from the surface of one part to that of another, both whole and at full detail. It has no
/// length where they touch or cross or one is buried in the other, and is absent if either has no triangles.
/// Throws FileError or Cancelled.
[[nodiscard]] std::optional<Segment> clearanceBetween(NodeCache& nodes, const PartIndex& index, Item from, Item to,
                                                      const std::stop_token& stop = {});

}  // namespace gangway::query
