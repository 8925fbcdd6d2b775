#pragma once

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// Splits what `weld` gives into surfaces, and repairs each. Solids that touch along an edge or a face are taken apart,
/// so that each is known to be closed. One that the source winds against the solid around it is that one's cavity, and
/// faces inward.
[[nodiscard]] std::vector<Patch> surfacesOf(Patch whole);

}  // namespace gangway::packing
