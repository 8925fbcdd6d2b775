#pragma once

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// Makes a connected patch, fresh from `weld`, fit to simplify and to draw. It drops doubled triangles, puts scattered
/// ones in order, winds neighbours alike, and gives every corner a normal on its triangle's front. An opaque patch that
/// proves to be closed is wound outward and becomes kSolid.
/// Points that are marked as cut stay so only on open edges.
/// Returns true if most of its triangles were turned over. `twins` are as `findTwins` gives them, if the caller has
/// them.
bool repair(Patch& patch, std::vector<std::uint32_t> twins = {});

/// Turns triangles over, normals and all, until neighbours are wound alike. It is for pieces that were repaired apart.
void windAlike(Patch& patch, const std::vector<std::uint32_t>& twins);

}  // namespace gangway::packing
