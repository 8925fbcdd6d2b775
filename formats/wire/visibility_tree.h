#pragma once

#include <cstdint>
#include <vector>

#include "libbase/bytes.h"

namespace gangway::inline formats {

/// The most nodes in a visibility tree that is sent to a peer.
constexpr std::size_t kMaxVisibilityNodes = std::size_t{1} << 20;

/// A cut through the hierarchy, and what is visible in it. It names nodes by their place in the tree alone, so it
/// outlives their pages, and means the same to every process that holds the store.
struct VisibilityTree {
  struct Node {
    /// Its children are consecutive, in the order of their chunk. There are none unless the cut refines it.
    std::uint32_t firstChild = 0;
    std::uint8_t children = 0;
    /// Its box may be visible, and so may those of all above it.
    bool seen = false;
    /// It is seen at only a few pixels.
    bool faint = false;
    /// Which meshlets may be visible, if it is seen and not refined. Those beyond the end may be.
    std::vector<bool> meshlets;

    [[nodiscard]] bool shows(std::size_t meshlet) const {
      return seen && (meshlet >= meshlets.size() || meshlets[meshlet]);
    }
    bool operator==(const Node&) const = default;
  };

  /// Breadth first. The first stands for the whole model: its children are the nodes of the root chunk.
  std::vector<Node> nodes{Node{}};

  /// Appends the children of a node. Nodes must be refined in order.
  void refine(std::size_t node, std::uint8_t children);
  bool operator==(const VisibilityTree&) const = default;
};

/// The cut of `shape`, with what `known` says is visible. Where the two cuts differ, new nodes are as visible as the
/// node that they replace, or as the parent of those that they replace.
[[nodiscard]] VisibilityTree carry(const VisibilityTree& known, const VisibilityTree& shape);

// Changes between visibility trees, as docs/wire-format.md specifies them. The readers throw MalformedData.

void writeCutChanges(const VisibilityTree& from, const VisibilityTree& to, ByteWriter& out);
/// Nothing in the result is seen.
[[nodiscard]] VisibilityTree readCutChanges(const VisibilityTree& from, ByteReader& in);

/// The two visibility trees have the same cut.
void writeVisibilityChanges(const VisibilityTree& from, const VisibilityTree& to, ByteWriter& out);
[[nodiscard]] VisibilityTree readVisibilityChanges(VisibilityTree from, ByteReader& in);

}  // namespace gangway::inline formats
