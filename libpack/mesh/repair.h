#pragma once

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// Makes a connected patch, fresh from `weld`, fit to simplify and to draw. It drops doubled triangles, puts scattered
/// ones in order, winds neighbours alike, and gives every corner a normal on its triangle's front. An opaque patch that
/// proves to be closed is wound outward and becomes kSolid.
/// If `partial`, more of the same mesh lies elsewhere, so the points of open edges are marked as cut.
/// Returns true if most of its triangles were turned over. `twins` are as `findTwins` gives them, if the caller has
/// them.
bool repair(Patch& patch, bool partial, std::vector<std::uint32_t> twins = {});

}  // namespace gangway::packing
