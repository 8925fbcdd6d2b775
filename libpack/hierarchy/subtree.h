#pragma once

#include "formats/store/node_codec.h"
#include "libpack/hlod/level.h"
#include "libpack/partition/spool.h"

namespace gangway::packing {

/// A finished node, with the geometry that its parent will simplify. The chunks below it are kept elsewhere.
struct Subtree {
  NodeHeader header;
  Level level;
  /// What is stored in place of `level`, if the header says that it is stored unplaced.
  EncodedNode unplaced;
};

// As it lies in the work folder. Nothing is lost.
void encodeSubtree(const Subtree& subtree, ByteWriter& out);
[[nodiscard]] Subtree decodeSubtree(ByteReader& in);

/// Takes the coarsest level of a shared shape from its own frame to the world.
void placeLevel(Level& level, const Placement& placement, const Grid& grid);

/// Adds it as an object whose leaves hold `triangles`.
void addSubtree(const Subtree& subtree, std::uint64_t triangles, EncodedObjects& into);

}  // namespace gangway::packing
