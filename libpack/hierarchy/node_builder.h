#pragma once

#include <functional>

#include "formats/store/node_codec.h"
#include "libpack/build_options.h"
#include "libpack/hierarchy/subtree.h"

namespace gangway::packing {

/// A node that waits for its parent.
struct Orphan : Subtree {
  EncodedNode encoded;
  /// About the error that its parent would have, were it alone.
  float nextErrorSteps = 0;
};

using Orphans = std::vector<Orphan>;

/// Builds the hierarchy's nodes from the bottom up. Any thread may call any method.
class NodeBuilder {
 public:
  enum class Use { kModel, kSharedShape };

  /// `take` is given the chunk of each set of siblings once it has a parent, on any thread.
  NodeBuilder(const BuildOptions& options, std::function<void(const Chunk&)> take, Use use = Use::kModel)
      : grid_(options.toleranceMetres),
        clusterTriangles_(options.clusterTriangles),
        take_(std::move(take)),
        use_(use) {}

  /// A leaf, or a node that was made elsewhere. Its header is widened to hold its own triangles.
  [[nodiscard]] Orphans adopt(Subtree node) const;
  /// The orphans of two neighbouring subtrees together. Those that simplify alike get a parent once there are enough.
  [[nodiscard]] Orphans join(Orphans first, Orphans second) const;
  /// Builds both at once, and joins them.
  [[nodiscard]] Orphans both(const std::function<Orphans()>& first, const std::function<Orphans()>& second) const;
  /// Tops `orphans` with one node of about `triangles`, which is no leaf, for the copies of a shared shape to start
  /// from.
  [[nodiscard]] Subtree summarise(Orphans orphans, std::size_t triangles) const;
  /// Tops `orphans` with one small node beside which nothing is drawn, and returns the link to it.
  [[nodiscard]] NodesLink root(Orphans orphans) const;

 private:
  /// It is simplified from its children, or else from `finer`, which stands for the same.
  [[nodiscard]] Orphans parentOf(Orphans children, std::size_t targetTriangles, const Level* finer = nullptr) const;
  /// Gives parents to the orphans that simplify alike, where they hold `leastTriangles` or are many.
  void groupAlike(Orphans& orphans, std::size_t leastTriangles) const;
  /// Leaves few enough for one parent, where no more will come.
  [[nodiscard]] Orphans settle(Orphans orphans) const;
  [[nodiscard]] std::size_t targetFor(const Orphans& children) const;
  [[nodiscard]] NodesLink sealSiblings(Orphans& siblings) const;

  Grid grid_;
  std::uint32_t clusterTriangles_;
  std::function<void(const Chunk&)> take_;
  Use use_;
};

}  // namespace gangway::packing
