#pragma once

#include "bench/scenes/part.h"

namespace gangway::bench {

/// The shapes that the plant repeats. Those of the building stand at a bay's corner, and those on a pipe lie along X.
struct Catalogue {
  Shape beam, column, slab, wall, pane, cladding, grating, rail, flange, bolt, valve, pump;
};

Catalogue makeCatalogue();

}  // namespace gangway::bench
