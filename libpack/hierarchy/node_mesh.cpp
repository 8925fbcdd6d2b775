#include "libpack/hierarchy/node_mesh.h"

#include <map>

#include "libpack/mesh/split.h"

namespace gangway::packing {
namespace {

/// Boxes have three vertices at each corner, so a meshlet holds fewer of their triangles.
constexpr double kGroupTrianglesOfBoxes = 60;

class MeshBuilder {
 public:
  void add(const Patch& patch) {
    const auto first = static_cast<std::uint32_t>(mesh_.points.size());
    mesh_.points.insert(mesh_.points.end(), patch.points.begin(), patch.points.end());
    mesh_.cut.insert(mesh_.cut.end(), patch.cut.begin(), patch.cut.end());
    mesh_.cut.resize(mesh_.points.size());
    Paint last;
    std::uint16_t paint = 0;
    for (const Patch::Triangle& triangle : patch.triangles) {
      const Paint own{patch.part, patch.source, triangle.colour, triangle.roughness};
      if (own != last || &triangle == patch.triangles.data()) paint = numberOf(last = own);
      const auto& [a, b, c] = triangle.points;
      mesh_.triangles.push_back({{first + a, first + b, first + c}, triangle.normals, paint});
    }
  }
  void endGroup(SurfaceKind kind) {
    mesh_.groups.push_back({static_cast<std::uint32_t>(mesh_.triangles.size()), kind});
  }
  GridMesh take() { return std::move(mesh_); }

 private:
  std::uint16_t numberOf(const Paint& paint) {
    const auto [at, added] = numbers_.try_emplace(paint, mesh_.paints.size());
    if (added) mesh_.paints.push_back(paint);
    return at->second;
  }

  GridMesh mesh_;
  std::map<Paint, std::uint16_t> numbers_;
};

}  // namespace

GridMesh meshOf(std::span<const Patch* const> patches) {
  MeshBuilder builder;
  for (const SurfaceKind kind : {SurfaceKind::kSolid, SurfaceKind::kTwoSided, SurfaceKind::kTransparent}) {
    std::vector<SplitItem> items;
    for (std::uint32_t i = 0; i < patches.size(); ++i) {
      if (patches[i]->kind != kind) continue;
      items.push_back({relativeTo(patches[i]->bounds(), patches[0]->points[0]),
                       static_cast<float>(patches[i]->triangles.size()), i});
    }
    const auto fits = [](std::span<const SplitItem> group) {
      const double triangles = weightOf(group);
      return triangles <= (group.size() * 12 >= triangles ? kGroupTrianglesOfBoxes : kMaxMeshletTriangles);
    };
    splitUntil(items, {.leastShare = 0.2F, .bySize = true}, fits, [&](std::span<const SplitItem> group) {
      for (const SplitItem& item : group) builder.add(*patches[item.index]);
      builder.endGroup(kind);
    });
  }
  return builder.take();
}

}  // namespace gangway::packing
