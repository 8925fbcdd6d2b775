#include "libpack/hierarchy/node_mesh.h"

#include <unordered_map>

#include "formats/store/strand.h"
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
  void add(const LevelStrand& strand, const Grid& grid) {
    const auto snapped = [](const glm::dvec3& end) { return GridPoint(glm::round(end)); };
    const std::array ends{snapped(strand.ends[0]), snapped(strand.ends[1])};
    const PackedNormal axis = packAxis(glm::vec3(ends[1] - ends[0]));
    const auto stepMetres = static_cast<float>(grid.stepMetres());
    const PackedSection section =
        packSection({strand.broad * stepMetres, strand.narrow * stepMetres, strand.across}, axis);
    mesh_.strands.push_back({ends, numberOf({strand.part, strand.source, strand.colour, 0, section},
                                            isRound(section) ? PackedNormal{} : axis)});
  }
  void endStrands() { mesh_.endStrands.push_back(static_cast<std::uint32_t>(mesh_.strands.size())); }
  void endGroup(SurfaceKind kind) {
    mesh_.groups.push_back({static_cast<std::uint32_t>(mesh_.triangles.size()), kind});
  }
  GridMesh take() { return std::move(mesh_); }

 private:
  using Key = std::pair<Paint, PackedNormal>;
  struct KeyHash {
    static_assert(std::has_unique_object_representations_v<Paint>);
    std::size_t operator()(const Key& key) const {
      return hashOf(std::as_bytes(std::span(&key.first, 1)), std::bit_cast<std::uint16_t>(key.second));
    }
  };

  std::uint16_t numberOf(const Paint& paint, PackedNormal axis = {}) {
    const auto [at, added] = numbers_.try_emplace({paint, axis}, mesh_.paints.size());
    if (added) mesh_.paints.push_back(paint);
    return at->second;
  }

  GridMesh mesh_;
  std::unordered_map<Key, std::uint16_t, KeyHash> numbers_;
};

}  // namespace

GridMesh meshOf(const Level& level, const Grid& grid) {
  const std::vector<LevelPatch>& patches = level.patches;
  MeshBuilder builder;
  for (const SurfaceKind kind : {SurfaceKind::kSolid, SurfaceKind::kTwoSided, SurfaceKind::kTransparent}) {
    std::vector<SplitItem> items;
    for (std::uint32_t i = 0; i < patches.size(); ++i) {
      if (patches[i].kind != kind) continue;
      items.push_back(
          {relativeTo(patches[i].bounds(), patches[0].points[0]), static_cast<float>(patches[i].triangles.size()), i});
    }
    const auto fits = [](std::span<const SplitItem> group) {
      const double triangles = weightOf(group);
      return triangles <= (group.size() * 12 >= triangles ? kGroupTrianglesOfBoxes : kMaxMeshletTriangles);
    };
    splitUntil(items, {.leastShare = 0.2F, .bySize = true}, fits, [&](std::span<const SplitItem> group) {
      for (const SplitItem& item : group) builder.add(patches[item.index]);
      builder.endGroup(kind);
    });
  }
  std::vector<SplitItem> items;
  for (const LevelStrand& strand : level.strands)
    items.push_back({relativeTo(strand.bounds(), GridPoint(level.strands[0].ends[0])), 1,
                     static_cast<std::uint32_t>(items.size())});
  const auto fits = [](std::span<const SplitItem> group) { return group.size() <= kMaxMeshletStrands; };
  splitUntil(items, {.leastShare = 0.3F, .bySize = true}, fits, [&](std::span<const SplitItem> group) {
    for (const SplitItem& item : group) builder.add(level.strands[item.index], grid);
    builder.endStrands();
  });
  return builder.take();
}

}  // namespace gangway::packing
