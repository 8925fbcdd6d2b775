#include "libpack/hlod/heal.h"

#include <algorithm>
#include <tuple>

#include "libpack/hlod/lean.h"
#include "libpack/mesh/disjoint_sets.h"
#include "libpack/mesh/repair.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

/// Joins the patches of one part and kind that share a cut point. A tube stays apart where it enters its cover.
DisjointSets findNeighbours(const std::vector<LevelPatch>& patches) {
  using Key = std::tuple<std::int64_t, std::int64_t, std::int64_t, PartId, SurfaceKind, bool>;
  std::vector<std::pair<Key, std::uint32_t>> ends;
  for (std::uint32_t i = 0; i < patches.size(); ++i) {
    const LevelPatch& patch = patches[i];
    for (std::size_t point = 0; point < patch.cut.size(); ++point) {
      const GridPoint& at = patch.points[point];
      if (patch.cut[point] != 0)
        ends.emplace_back(
            Key{at.x, at.y, at.z, patch.part, patch.kind, patch.layering.hidden && !patch.centrelines.empty()}, i);
    }
  }
  std::ranges::sort(ends);
  DisjointSets sets(patches.size());
  for (std::size_t i = 1; i < ends.size(); ++i) {
    if (ends[i].first == ends[i - 1].first) sets.join(ends[i].second, ends[i - 1].second);
  }
  return sets;
}

float fullAreaOf(const LevelPatch& patch) {
  if (patch.fullArea > 0) return patch.fullArea;
  float area = 0;
  for (const Patch::Triangle& triangle : patch.triangles) {
    area += glm::length(vectorArea(patch.cornersOf(triangle, patch.points[0])));
  }
  return area;
}

LevelPatch weldPieces(std::span<const LevelPatch* const> pieces) {
  LevelPatch whole{weldTogether(std::vector<const Patch*>(pieces.begin(), pieces.end()))};
  if (whole.triangles.empty()) return *pieces[0];
  whole.layering = layeringOf(pieces);
  for (const LevelPatch* piece : pieces) {
    whole.errorSteps = std::max(whole.errorSteps, piece->errorSteps);
    whole.fullArea += fullAreaOf(*piece);
    whole.closedShare = std::max(whole.closedShare, piece->closedShare);
    whole.porous = whole.porous || piece->porous;
    whole.centrelines.insert(whole.centrelines.end(), piece->centrelines.begin(), piece->centrelines.end());
  }
  if (std::ranges::any_of(pieces, [](const LevelPatch* piece) { return piece->centrelines.empty(); }))
    whole.centrelines.clear();
  const std::vector<std::uint32_t> twins = findTwins(whole);
  keepCutsOnRim(whole, twins);
  whole.porous = whole.porous || hasManyHoles(whole, twins);
  if (whole.kind != SurfaceKind::kSolid) windAlike(whole, twins);
  return whole;
}

}  // namespace

void heal(Level& level) {
  DisjointSets sets = findNeighbours(level.patches);
  std::vector<std::vector<const LevelPatch*>> groups(level.patches.size());
  for (std::uint32_t i = 0; i < groups.size(); ++i) groups[sets.find(i)].push_back(&level.patches[i]);
  std::vector<LevelPatch> healed;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (groups[i].size() == 1) healed.push_back(std::move(level.patches[i]));
    if (groups[i].size() > 1) healed.push_back(weldPieces(groups[i]));
  }
  level.patches = std::move(healed);
  for (LevelPatch& patch : level.patches) {
    if (!level.whole || patch.cut.empty()) continue;
    patch.cut.clear();
    patch.collapsedSteps = 0;
    if (patch.kind == SurfaceKind::kSolid) patch.kind = SurfaceKind::kTwoSided;
  }
}

}  // namespace gangway::packing
