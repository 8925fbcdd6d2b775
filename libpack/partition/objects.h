#pragma once

#include <vector>

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// Neighbouring patches of one part: what clustering moves about.
using Object = std::vector<Patch>;

/// Partitions a part's patches into objects of at most `mostTriangles` that are not long, as in section 4.2 of Baxter
/// et al., "GigaWalk", 2002. A patch is cut only if it is too large or too long by itself, and no triangle is split.
[[nodiscard]] std::vector<Object> partition(std::vector<Patch> patches, std::uint32_t mostTriangles, const Grid& grid);

}  // namespace gangway::packing
