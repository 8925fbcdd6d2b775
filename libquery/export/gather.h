#pragma once

#include "libquery/export/cut.h"
#include "libquery/export/meshes.h"

namespace gangway::query {

/// A part with more triangles is not held whole, and so is not compared with others.
constexpr std::uint64_t kMostWholeTriangles = std::uint64_t{1} << 19;

/// The meshes of each part that has triangles. Nearly always it is one.
using PartMeshes = std::multimap<Item, PlacedMesh>;

/// Gathers each part's triangles from the nodes that hold them, and gives it meshes as soon as it is whole. It calls
/// `progress` after each node, which may throw. Throws FileError.
[[nodiscard]] PartMeshes gatherParts(const PartIndex& index, const ExportOptions& options, const ExportCut& cut,
                                     ExportMeshes& meshes, const std::function<void()>& progress);

}  // namespace gangway::query
