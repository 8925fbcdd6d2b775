#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

// Edge collapse (Garland and Heckbert, 1997), patch by patch. Each result is measured, and is refused if it strays too
// far or loses much of its area, which is how a thin pipe would fade away. So both functions may fall short.

/// Takes `level` toward `targetTriangles` with the least error. It does nothing if too few of them can collapse.
void collapseToCount(Level& level, std::size_t targetTriangles);

/// Collapses all that it can without any patch's error passing `errorSteps`.
void collapseWithin(Level& level, float errorSteps);

}  // namespace gangway::packing
