#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

/// Replaces each opaque patch of at least `leastTriangles` that is thin all over, such as a tube, a bar or a bolt, by
/// strands that are within `errorSteps` of the source. A piece of a wider surface is never replaced.
void makeStrands(Level& level, float errorSteps, std::size_t leastTriangles);

}  // namespace gangway::packing
