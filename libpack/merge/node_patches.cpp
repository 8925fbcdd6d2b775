#include "libpack/merge/node_patches.h"

#include "formats/store/placement.h"
#include "formats/store/strand.h"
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
  for (const auto& [ends, number] : node.mesh.strands) {
    const Paint& paint = node.mesh.paints[number];
    const StrandSection section = unpackSection(paint.section, packAxis(glm::vec3(ends[1] - ends[0])));
    const auto steps = [&](float metres) { return metres / static_cast<float>(grid.stepMetres()); };
    // Ends that have met on the grid are parted again, along the axis that they then decode to.
    const glm::dvec3 second = glm::dvec3(ends[1]) + glm::dvec3(0, 0, ends[0] == ends[1] ? 0.25 : 0);
    subtree.level.strands.push_back({{ends[0], second},
                                     steps(section.broad),
                                     steps(section.narrow),
                                     section.across,
                                     errorSteps,
                                     paint.colour,
                                     paint.part,
                                     paint.source});
  }
  if (const Placement* placement = placementOf(node); placement != nullptr && node.storedUnplaced) {
    subtree.unplaced = encodeMesh(node.mesh);
    placeLevel(subtree.level, *placement, grid);
    // The header's error allows for placing it already.
    subtree.level.errorSteps = errorSteps;
  }
  return subtree;
}

}  // namespace gangway::packing
