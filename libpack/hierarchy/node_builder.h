#pragma once

#include <atomic>
#include <vector>

#include "formats/node_codec.h"
#include "libpack/hierarchy/chunk_spill.h"
#include "libpack/hlod/level.h"

namespace gangway {

/// A finished node that waits for its parent, with the geometry that the parent will simplify.
struct Orphan {
  NodeHeader header;
  EncodedNode encoded;
  Level level;
};

using Orphans = std::vector<Orphan>;

/// Builds the hierarchy's nodes from the bottom up, and spills each set of siblings once it has a parent.
/// Any thread may call any method.
class NodeBuilder {
 public:
  /// `spill` must outlive it.
  NodeBuilder(const Grid& grid, std::uint32_t clusterTriangles, ChunkSpill& spill)
      : grid_(grid), clusterTriangles_(clusterTriangles), spill_(spill) {}

  [[nodiscard]] Orphans leaf(std::vector<Patch> patches);
  /// The orphans of two neighbouring subtrees together or, once there are enough for a level, their new parent.
  [[nodiscard]] Orphans join(Orphans first, Orphans second);
  /// Tops `orphans` with one small node, and returns the link to it.
  [[nodiscard]] NodesLink root(Orphans orphans);

  [[nodiscard]] std::uint64_t nodes() const { return nodes_; }
  [[nodiscard]] std::uint64_t triangles() const { return triangles_; }

 private:
  Orphans finish(NodeHeader header, Level level);
  Orphans parentOf(Orphans children, std::size_t targetTriangles);
  NodesLink spillSiblings(Orphans& siblings);

  Grid grid_;
  std::uint32_t clusterTriangles_;
  ChunkSpill& spill_;
  std::atomic<std::uint64_t> nodes_ = 0;
  std::atomic<std::uint64_t> triangles_ = 0;
};

}  // namespace gangway
