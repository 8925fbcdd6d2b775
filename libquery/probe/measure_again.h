#pragma once

#include "libquery/parts/part_refs.h"

namespace gangway::query {

/// The measurements as they are in this store. A clearance is taken again between its parts. A point, or the end of a
/// distance, goes with a part that has only been shifted. Any other is `outdated`, and otherwise left as it was, unless
/// the store is the one that it was taken in. `finder` must have been given their references. Throws Cancelled.
[[nodiscard]] std::vector<Measurement> measureAgain(const PartIndex& index, const RefFinder& finder,
                                                    const std::vector<Measurement>& measurements,
                                                    const std::stop_token& stop);

}  // namespace gangway::query
