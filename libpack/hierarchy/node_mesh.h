#pragma once

#include "formats/store/geometry_codec.h"
#include "libpack/hlod/level.h"

namespace gangway::packing {

/// Gathers a node's patches and strands in groups that lie close together, for its meshlets.
[[nodiscard]] GridMesh meshOf(const Level& level, const Grid& grid);

}  // namespace gangway::packing
