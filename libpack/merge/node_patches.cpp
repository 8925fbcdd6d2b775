#include "libpack/merge/node_patches.h"

#include "libpack/mesh/disjoint_sets.h"

namespace gangway::packing {

std::vector<Patch> patchesOf(const GridNode& node) {
  constexpr std::uint32_t kNone = 0xFFFFFFFF;
  const GridMesh& mesh = node.mesh;
  // Patches share no points in a node.
  DisjointSets surfaces(mesh.points.size());
  for (const GridMesh::Triangle& triangle : mesh.triangles) {
    surfaces.join(triangle.points[0], triangle.points[1]);
    surfaces.join(triangle.points[0], triangle.points[2]);
  }

  Patch all{.points = mesh.points, .cut = mesh.cut};
  std::vector<std::uint32_t> numbers(mesh.points.size(), kNone);
  std::vector<std::uint32_t> pieces;
  std::vector<std::pair<Paint, SurfaceKind>> owners;
  for (const GridMesh::Group& group : mesh.groups) {
    while (pieces.size() < group.endTriangle) {
      const GridMesh::Triangle& triangle = mesh.triangles[pieces.size()];
      const Paint& paint = mesh.paints[triangle.paint];
      std::uint32_t& number = numbers[surfaces.find(triangle.points[0])];
      if (number == kNone) {
        number = static_cast<std::uint32_t>(owners.size());
        owners.emplace_back(paint, group.kind);
      }
      pieces.push_back(number);
      all.triangles.push_back({triangle.points, triangle.normals, paint.colour, paint.roughness});
    }
  }

  std::vector<Patch> patches = dealOut(all, pieces, owners.size());
  for (std::size_t i = 0; i < patches.size(); ++i) {
    Patch& patch = patches[i];
    patch.part = owners[i].first.part;
    patch.source = owners[i].first.source;
    patch.kind = owners[i].second;
    if (patch.kind == SurfaceKind::kSolid) patch.solidBounds = patch.cut.empty() ? patch.bounds() : node.solidBounds;
  }
  return patches;
}

Subtree subtreeOf(const GridNode& node, const Grid& grid) {
  const float errorSteps = node.errorMetres / static_cast<float>(grid.stepMetres());
  Subtree subtree{static_cast<const NodeHeader&>(node), {{}, errorSteps, node.merged, node.mixed, node.hollowed}};
  for (Patch& patch : patchesOf(node)) subtree.level.patches.push_back({std::move(patch), errorSteps});
  return subtree;
}

}  // namespace gangway::packing
