#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

// These remove whole patches. Layers apart, they do so only for the sake of another of the same source, so that hiding
// a source needs no more detail.

/// Removes specks, such as bolts, that lie within `errorSteps` of a larger opaque patch of their shade, which then
/// answers for them. Nothing long is removed, however thin it is.
void pruneSpecks(Level& level, float errorSteps);

/// Removes the whole, hidden layers that have taken the colour of a whole patch which lies along them. That then
/// answers for them, whatever their sources.
void pruneHidden(Level& level);

/// Removes the patches that lie inside a closed opaque one.
void pruneEnclosed(Level& level);

}  // namespace gangway::packing
