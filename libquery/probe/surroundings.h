#pragma once

#include "libquery/probe/pick.h"
#include "libquery/probe/walk.h"

namespace gangway::query {

/// Feet need no more than this, and a NodeCache that is given it reads far fewer bolts.
constexpr double kWalkingErrorMetres = 0.01;
constexpr std::size_t kWalkingCacheBytes = std::size_t{24} << 20;
/// Surroundings are gathered again once the walker has moved this far.
constexpr double kRegatherMetres = 1;

/// What is shown and not cut away within `bounds`. Throws FileError or Cancelled.
[[nodiscard]] Surroundings gatherSurroundings(NodeCache& nodes, const Review& review, const Box& bounds,
                                              const std::stop_token& stop = {});

}  // namespace gangway::query
