#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "libpack/build_options.h"
#include "libpack/mesh/split.h"

namespace gangway::packing {

/// The indices of some objects.
using Cluster = std::vector<std::uint32_t>;

struct Clusters {
  /// Every object is in one. None has more triangles than the cluster size.
  std::vector<Cluster> leaves;
  /// How many there were before the large ones were split again.
  std::size_t beforeRepartition = 0;
};

/// Groups the objects of one region into the hierarchy's leaves. Each item is an object: its weight is its triangles,
/// at most the cluster size, and its index is its place in `objects`.
[[nodiscard]] Clusters cluster(std::span<const SplitItem> objects, const BuildOptions& options);

}  // namespace gangway::packing
