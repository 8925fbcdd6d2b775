#pragma once

#include "libpack/hierarchy/node_builder.h"
#include "libpack/hierarchy/object_list.h"

namespace gangway::packing {

/// Gives the topmost nodes of the region with these objects. Any thread may call it.
using RegionSource = std::function<Orphans(std::span<const SpooledObject>)>;

/// Sorts `objects` into the regions of the world-anchored loose octree, and joins the regions' nodes up it.
/// Each thread works on one region at a time, and only those regions' objects are in memory.
[[nodiscard]] Orphans buildOctree(ObjectList objects, const RegionSource& regionOf, const NodeBuilder& nodes);

}  // namespace gangway::packing
