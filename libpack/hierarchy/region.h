#pragma once

#include "libpack/hierarchy/node_builder.h"

namespace gangway::packing {

/// Fetches the bytes of some objects, one after another. Any thread may call it.
using ObjectLoader = std::function<Bytes(std::span<const SpooledObject>)>;

struct Region {
  /// Its topmost nodes.
  Orphans orphans;
  /// Before and after uneven clusters are split again.
  std::uint64_t clusters = 0;
  std::uint64_t leaves = 0;
};

/// Clusters at least one object, and builds their AABB tree top-down and its HLODs bottom-up. It goes depth first, so
/// each thread holds a few nodes for each level of the tree.
[[nodiscard]] Region buildRegion(std::span<const SpooledObject> objects, const BuildOptions& options,
                                 const ObjectLoader& load, const NodeBuilder& nodes);

}  // namespace gangway::packing
