#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

/// Sets `tile` for the small, plain patches that make one surface with their neighbours, as bricks, planks and tiles
/// do, whatever their colours. Strands for those would leave pinholes.
void markTiles(Level& level, float errorSteps);

}  // namespace gangway::packing
