#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

// Both remove whole patches, and only for the sake of another of the same source, so that hiding a source never needs
// more detail.

/// Removes specks, such as bolts, that lie within `errorSteps` of a larger opaque patch, which then answers for them.
/// Nothing long is removed, however thin it is.
void pruneSpecks(Level& level, float errorSteps);

/// Removes the patches that lie inside a closed opaque one.
void pruneEnclosed(Level& level);

}  // namespace gangway::packing
