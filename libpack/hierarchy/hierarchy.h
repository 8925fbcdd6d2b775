#pragma once

#include <functional>
#include <optional>

#include "libpack/build_options.h"
#include "libpack/hierarchy/chunk_spill.h"
#include "libpack/partition/spool.h"

namespace gangway {

/// An object of the model, and the source that it is in.
struct ObjectRecord : SpooledObject {
  std::uint32_t source = 0;
};

struct Hierarchy {
  /// Absent if there were no objects.
  std::optional<NodesLink> root;
  std::uint64_t clusters = 0;
  std::uint64_t leaves = 0;
  std::uint64_t nodes = 0;
  std::uint64_t triangles = 0;
};

/// Fetches the patches of one leaf's objects. Any thread may call it.
using LeafLoader = std::function<std::vector<Patch>(std::span<const ObjectRecord>)>;

/// Sorts `objects` into regions, clusters each, builds its AABB tree top-down and the HLODs bottom-up, and gives all
/// chunks to `spill`. It goes depth first, so each thread holds a few nodes for each level of the tree.
[[nodiscard]] Hierarchy buildHierarchy(std::span<ObjectRecord> objects, const BuildOptions& options,
                                       const LeafLoader& load, ChunkSpill& spill);

}  // namespace gangway
