#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

/// Source triangles, with what can be learnt of them only before they are simplified.
[[nodiscard]] LevelPatch leafPatchOf(Patch patch, Layering layering = {});

/// About the error that a level which is made from this one would have, in grid steps.
[[nodiscard]] float nextErrorSteps(const Level& level);

/// Turns the geometry of a node's children into its HLOD, of about `targetTriangles` and one more for each cut point.
/// Where that would cost much error it keeps up to half as many again, or 0.6 of what it was given.
void simplify(Level& level, std::size_t targetTriangles);

}  // namespace gangway::packing
