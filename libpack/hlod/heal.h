#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

/// Welds the patches of `level` that partitioning cut apart, and frees the points that no longer lie on a cut.
/// In a level that is `whole`, that is all of them.
void heal(Level& level);

}  // namespace gangway::packing
