#pragma once

#include "libpack/hlod/level.h"

namespace gangway {

/// Welds the patches of `level` that partitioning cut apart, and frees the points that no longer lie on a cut.
void heal(Level& level);

}  // namespace gangway
