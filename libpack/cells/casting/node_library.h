#pragma once

#include <functional>
#include <memory>

#include "formats/store/store.h"
#include "libpack/cells/casting/embree.h"
#include "libpack/cells/casting/shared_cache.h"

namespace gangway::packing {

/// Where a node is stored, and where it lies in the world.
struct NodeAddress {
  ChunkKey key = 0;
  std::optional<Placement> placement;
  std::uint8_t sibling = 0;
  GridBox bounds;
  float errorMetres = 0;
};

/// A node's triangles in their own frame, ready for rays. A primitive's number is its triangle's.
struct CastableNode {
  Geometry geometry;
  std::vector<std::array<std::uint32_t, 3>> indices;
  EmbreeScene scene;

  [[nodiscard]] std::uint32_t meshletOf(std::uint32_t triangle) const;
  [[nodiscard]] std::uint64_t bytes() const;
};

/// Reads a store's nodes as they are asked for, and keeps the latest within a budget. Any thread may call any method,
/// and each throws FileError if the store is damaged.
class NodeLibrary {
 public:
  enum class Choice { kSkip, kTake, kRefine };
  /// Given a node's header, and its bounds in metres. A leaf that is to be refined is taken.
  using Chooser = std::function<Choice(const NodeHeader&, const Box&)>;

  /// `store` must outlive it.
  NodeLibrary(const Store& store, std::uint64_t budgetBytes);

  [[nodiscard]] const Store& store() const { return store_; }
  [[nodiscard]] RTCDevice device() const { return device_.get(); }
  /// The nodes that are taken, depth first.
  [[nodiscard]] std::vector<NodeAddress> cut(const Chooser& choose);
  [[nodiscard]] std::shared_ptr<const CastableNode> castable(const NodeAddress& address);

 private:
  struct Headers {
    std::vector<NodeHeader> siblings;
    [[nodiscard]] std::uint64_t bytes() const;
  };

  void visit(const NodesLink& link, const Chooser& choose, int depth, std::vector<NodeAddress>& taken);

  const Store& store_;
  EmbreeDevice device_ = createEmbreeDevice();
  SharedCache<ChunkKey, Headers> headers_;
  SharedCache<std::pair<ChunkKey, std::uint8_t>, CastableNode> nodes_;
};

}  // namespace gangway::packing
