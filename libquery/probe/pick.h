#pragma once

#include <cmath>

#include "libquery/looks/review.h"
#include "libquery/probe/node_cache.h"
#include "libquery/probe/sight.h"

namespace gangway::query {

/// Whether a paint can be picked, snapped to and walked on.
[[nodiscard]] inline bool touchable(const Review& review, const Paint& paint) {
  return review.lookOf(paint).visibility == Visibility::kShown;
}

/// The first surface on the sight's line, within `reachMetres`, or the cap where the line enters a cut solid.
/// Throws FileError or Cancelled.
[[nodiscard]] std::optional<Hit> pick(NodeCache& nodes, const Review& review, const Sight& sight,
                                      const std::stop_token& stop = {}, double reachMetres = HUGE_VAL);

}  // namespace gangway::query
