#pragma once

#include "formats/store/node_codec.h"
#include "libpack/hierarchy/subtree.h"

namespace gangway::packing {

/// The connected surfaces of a stored node, with their cuts. A solid that is cut is given the node's solid bounds.
[[nodiscard]] std::vector<Patch> patchesOf(const GridNode& node);

/// A stored node that is no leaf, fit to have a new parent. Each of its patches is given the whole node's error.
[[nodiscard]] Subtree subtreeOf(const GridNode& node, const Grid& grid);

}  // namespace gangway::packing
