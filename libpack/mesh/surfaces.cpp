#include "libpack/mesh/surfaces.h"

#include <algorithm>

#include "libpack/mesh/cavities.h"
#include "libpack/mesh/disjoint_sets.h"
#include "libpack/mesh/repair.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

/// Numbers each triangle's shell. Exporters write one solid after another, so where more than two triangles meet at an
/// edge, they are paired in their order.
std::vector<std::uint32_t> findShells(const Patch& patch, std::span<const std::uint32_t> twins) {
  DisjointSets sets(patch.triangles.size());
  std::vector<std::array<std::uint32_t, 3>> branching;
  for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
    if (twins[edge] < kBranchingEdge) sets.join(edge / 3, twins[edge] / 3);
    if (twins[edge] != kBranchingEdge) continue;
    const std::uint32_t from = pointAt(patch, edge);
    const std::uint32_t to = pointAt(patch, nextCorner(edge));
    branching.push_back({std::min(from, to), std::max(from, to), edge / 3});
  }
  std::ranges::sort(branching);
  for (auto first = branching.begin(); first != branching.end();) {
    const auto end = std::find_if(first, branching.end(),
                                  [&](const auto& use) { return use[0] != (*first)[0] || use[1] != (*first)[1]; });
    for (auto use = first; (end - first) % 2 == 0 && use != end; use += 2) sets.join(use[0][2], use[1][2]);
    first = end;
  }
  std::vector<std::uint32_t> shells(patch.triangles.size());
  std::uint32_t count = 0;
  for (std::uint32_t t = 0; t < shells.size(); ++t) shells[t] = sets.find(t) == t ? count++ : shells[sets.find(t)];
  return shells;
}

/// False for a sheet that is given from both sides, which is closed too.
bool enclosesSpace(const Patch& shell) {
  if (std::ranges::any_of(findTwins(shell), [](std::uint32_t twin) { return twin >= kBranchingEdge; })) return false;
  double volume = 0;
  double area = 0;
  for (const Patch::Triangle& triangle : shell.triangles) {
    const GridPoint& first = shell.points[triangle.points[0]];
    const glm::dvec3 face(vectorArea(shell.cornersOf(triangle, first)));
    volume += glm::dot(glm::dvec3(first - shell.points[0]), face) / 3;
    area += glm::length(face);
  }
  return std::abs(volume) > area / 4;
}

/// The closed shells of a patch that has branching edges, and then the pieces of what is left.
std::vector<Patch> takeApart(Patch patch, std::span<const std::uint32_t> twins) {
  const std::vector<std::uint32_t> numbers = findShells(patch, twins);
  std::vector<Patch> shells = dealOut(patch, numbers, std::ranges::max(numbers) + 1);
  std::vector<Patch> pieces;
  std::vector<bool> taken;
  for (Patch& shell : shells) {
    taken.push_back(enclosesSpace(shell));
    shell.cut.clear();
    if (taken.back()) pieces.push_back(std::move(shell));
  }
  std::size_t left = 0;
  for (std::size_t t = 0; t < numbers.size(); ++t) {
    if (!taken[numbers[t]]) patch.triangles[left++] = patch.triangles[t];
  }
  patch.triangles.resize(left);
  if (left > 0) std::ranges::move(connectedPieces(std::move(patch)), std::back_inserter(pieces));
  return pieces;
}

}  // namespace

std::vector<Patch> surfacesOf(Patch whole) {
  std::vector<Patch> surfaces;
  std::vector<bool> turned;
  const auto add = [&](Patch& patch, std::vector<std::uint32_t> twins) {
    turned.push_back(repair(patch, std::move(twins)));
    surfaces.push_back(std::move(patch));
  };
  for (Patch& patch : connectedPieces(std::move(whole))) {
    std::vector<std::uint32_t> twins = findTwins(patch);
    if (patch.kind == SurfaceKind::kTransparent || std::ranges::find(twins, kBranchingEdge) == twins.end()) {
      add(patch, std::move(twins));
      continue;
    }
    for (Patch& piece : takeApart(std::move(patch), twins)) add(piece, {});
  }
  turnCavitiesInward(surfaces, turned);
  return surfaces;
}

}  // namespace gangway::packing
