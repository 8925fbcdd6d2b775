#pragma once

#include <span>

#include "libquery/looks/review.h"
#include "libquery/probe/node_cache.h"

namespace gangway::query {

/// The first of `eyes` that has a nearly clear view of `bounds`, or else the one with the clearest. `eyes` is not
/// empty. Throws FileError or Cancelled.
[[nodiscard]] std::size_t clearestOf(NodeCache& nodes, const Review& review, std::span<const glm::dvec3> eyes,
                                     const Box& bounds, const std::stop_token& stop = {});

}  // namespace gangway::query
