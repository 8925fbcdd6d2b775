#include "libpack/hlod/heal.h"

#include <algorithm>
#include <tuple>

#include "libpack/mesh/disjoint_sets.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

/// Joins the patches of one part and kind that share a cut point.
DisjointSets findNeighbours(const std::vector<LevelPatch>& patches) {
  using Key = std::tuple<std::int64_t, std::int64_t, std::int64_t, PartId, SurfaceKind>;
  std::vector<std::pair<Key, std::uint32_t>> ends;
  for (std::uint32_t i = 0; i < patches.size(); ++i) {
    const LevelPatch& patch = patches[i];
    for (std::size_t point = 0; point < patch.cut.size(); ++point) {
      const GridPoint& at = patch.points[point];
      if (patch.cut[point] != 0) ends.emplace_back(Key{at.x, at.y, at.z, patch.part, patch.kind}, i);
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
  std::size_t capacity = 0;
  for (const LevelPatch* piece : pieces) capacity += piece->points.size();
  PointWelder welder(capacity);
  LevelPatch whole{pieces[0]->emptyCopy()};
  whole.cut.resize(capacity);
  std::vector<std::uint32_t> numbers;
  for (const LevelPatch* piece : pieces) {
    whole.solidBounds.add(piece->solidBounds);
    whole.errorSteps = std::max(whole.errorSteps, piece->errorSteps);
    whole.fullArea += fullAreaOf(*piece);
    numbers.clear();
    for (std::size_t point = 0; point < piece->points.size(); ++point) {
      numbers.push_back(welder.number(piece->points[point]));
      whole.cut[numbers.back()] |= piece->cut[point];
    }
    for (Patch::Triangle triangle : piece->triangles) {
      for (std::uint32_t& point : triangle.points) point = numbers[point];
      // Two points of a shared shape may have met where it was placed.
      const auto& [a, b, c] = triangle.points;
      if (a != b && b != c && c != a) whole.triangles.push_back(triangle);
    }
  }
  if (whole.triangles.empty()) return *pieces[0];
  whole.points = welder.takePoints();
  whole.cut.resize(whole.points.size());
  const std::vector<std::uint8_t> rim = findRimPoints(whole, findTwins(whole));
  for (std::size_t point = 0; point < rim.size(); ++point) whole.cut[point] &= rim[point];
  if (std::ranges::find(whole.cut, 1) == whole.cut.end()) whole.cut.clear();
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
