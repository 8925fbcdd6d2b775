#pragma once

#include <functional>

#include "formats/store/node_codec.h"
#include "libpack/build_options.h"
#include "libpack/hierarchy/subtree.h"

namespace gangway::packing {

/// A node that waits for its parent.
struct Orphan : Subtree {
  EncodedNode encoded;
};

using Orphans = std::vector<Orphan>;

/// Builds the hierarchy's nodes from the bottom up. Any thread may call any method.
class NodeBuilder {
 public:
  /// `take` is given the chunk of each set of siblings once it has a parent, on any thread.
  NodeBuilder(const BuildOptions& options, std::function<void(const Chunk&)> take)
      : grid_(options.toleranceMetres), clusterTriangles_(options.clusterTriangles), take_(std::move(take)) {}

  [[nodiscard]] static Orphans leaf(std::vector<Patch> patches);
  /// A node that was made elsewhere. Its header is widened to hold its own triangles.
  [[nodiscard]] static Orphans adopt(Subtree node);
  /// The orphans of two neighbouring subtrees together or, once there are enough for a level, their new parent.
  [[nodiscard]] Orphans join(Orphans first, Orphans second) const;
  /// Builds both at once, and joins them.
  [[nodiscard]] Orphans both(const std::function<Orphans()>& first, const std::function<Orphans()>& second) const;
  /// Tops `orphans` with one node of about `triangles`, which is no leaf.
  [[nodiscard]] Subtree summarise(Orphans orphans, std::size_t triangles) const;
  /// Tops `orphans` with one small node beside which nothing is drawn, and returns the link to it.
  [[nodiscard]] NodesLink root(Orphans orphans) const;

 private:
  [[nodiscard]] Orphans parentOf(Orphans children, std::size_t targetTriangles) const;
  [[nodiscard]] NodesLink sealSiblings(Orphans& siblings) const;

  Grid grid_;
  std::uint32_t clusterTriangles_;
  std::function<void(const Chunk&)> take_;
};

}  // namespace gangway::packing
