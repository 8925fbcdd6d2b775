#pragma once

#include <cstdint>
#include <vector>

#include "librender/frame/visible_set.h"

namespace gangway::render::inline frame {

/// The opaque meshlets of a cut that are worth drawing as occluders: the large ones of the nodes that were last seen,
/// and of those that the cut names as the best. If they have more than `mostTriangles`, the named ones come first, and
/// then those with the most pixels for each triangle. They are a part of what the cut itself would draw, so they hide
/// nothing that its picture shows.
[[nodiscard]] std::vector<MeshletRef> occludersOf(const Cut& cut, std::uint64_t mostTriangles = UINT64_MAX);

}  // namespace gangway::render::inline frame
