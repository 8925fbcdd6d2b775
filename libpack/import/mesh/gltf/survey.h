#pragma once

#include <vector>

#include "libpack/import/mesh/gltf/document.h"
#include "libpack/import/read_context.h"

namespace gangway::gltf {

/// Walks the tree below `roots` without reading any geometry, and says of each mesh whether it is placed more than
/// once. Throws FileError if the tree has a loop, or passes the limits on nesting and expansion.
[[nodiscard]] std::vector<bool> findSharedMeshes(const ReadContext& context, Document& document, const NodeList& roots);

/// How many instances EXT_mesh_gpu_instancing gives the node, which has some attributes of it.
[[nodiscard]] std::uint64_t instanceCount(Document& document, const Node& node);

}  // namespace gangway::gltf
