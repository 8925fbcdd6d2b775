#pragma once

#include "libquery/probe/pick.h"

namespace gangway::query {

/// The visible corner in the sight's cone that is nearest to its line, or else the nearest such point of an edge, or
/// else what `pick` finds. Edges are creases, borders and the outlines of sections. Throws FileError or Cancelled.
[[nodiscard]] std::optional<Hit> snap(NodeCache& nodes, const Review& review, const Sight& sight,
                                      const std::stop_token& stop = {});

}  // namespace gangway::query
