#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

/// The centreline of a patch of source triangles, if it is a smooth, round tube of one radius and one colour, however
/// it bends. Otherwise none.
[[nodiscard]] std::vector<Centreline> findCentrelines(const Patch& patch);

/// Replaces the tubes that strands along their centrelines can stand for within `errorSteps`. These are measured
/// against the source, and have its very silhouette, so they may be up to five errors wide.
void strandTubes(Level& level, float errorSteps);

/// If most of the level is tubes that edge collapse could reduce only at about the error at which they become strands,
/// that error. Otherwise 0.
[[nodiscard]] float errorForTubes(const Level& level);

}  // namespace gangway::packing
