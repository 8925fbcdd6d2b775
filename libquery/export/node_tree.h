#pragma once

#include "libquery/export/gather.h"

namespace gangway::query {

/// Adds a node for each part that has meshes, and for the groups and sources above those. Returns the sources' nodes.
/// It calls `progress` after each part, which may throw. Throws FileError.
[[nodiscard]] std::vector<std::size_t> addNodeTree(GlbDocument& document, const PartIndex& index,
                                                   const PartMeshes& meshes, const std::function<void()>& progress);

}  // namespace gangway::query
