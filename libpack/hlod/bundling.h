#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

/// Joins strands two at a time, end to end or side by side, into ones that cover as many pixels as both did, for as
/// long as they stay within `errorSteps` of the source. Unless `mixed`, both have the same source and shade.
void bundleStrands(Level& level, float errorSteps, bool mixed);

}  // namespace gangway::packing
