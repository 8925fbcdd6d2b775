#include "libpack/mesh/repair.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "libpack/mesh/disjoint_sets.h"
#include "libpack/mesh/topology.h"
#include "libpack/mesh/weld.h"

namespace gangway::packing {
namespace {

/// Faces that meet at up to 40 degrees shade as one surface. So a ten-sided pipe is round, and a chamfer stays sharp.
constexpr float kSmoothCosine = 0.766F;

using Twins = std::vector<std::uint32_t>;

bool paired(std::uint32_t twin) { return twin < kBranchingEdge; }

/// Exporters make a sheet two-sided by giving each triangle twice, which would stop all simplification.
void dropDoubledTriangles(Patch& patch) {
  std::vector<std::tuple<std::array<std::uint32_t, 3>, Colour, std::uint32_t>> keys;
  for (const Patch::Triangle& triangle : patch.triangles) {
    keys.emplace_back(triangle.points, triangle.colour, keys.size());
    std::ranges::sort(std::get<0>(keys.back()));
  }
  std::ranges::sort(keys);
  std::vector<bool> doubled(keys.size());
  for (std::size_t i = 1; i < keys.size(); ++i) {
    const auto& [points, colour, index] = keys[i];
    doubled[index] = points == std::get<0>(keys[i - 1]) && colour == std::get<1>(keys[i - 1]);
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < doubled.size(); ++i) {
    if (!doubled[i]) patch.triangles[kept++] = patch.triangles[i];
  }
  patch.triangles.resize(kept);
}

/// True if many triangles come with no neighbour among the last few. A tessellator's own order compresses best, so it
/// is kept wherever it is coherent.
bool scattered(const Twins& twins) {
  constexpr std::uint32_t kRecentTriangles = 8;
  const auto triangles = static_cast<std::uint32_t>(twins.size() / 3);
  std::uint32_t jumps = 0;
  for (std::uint32_t t = 0; t < triangles; ++t) {
    const auto recent = [&](std::uint32_t k) { return t - twins[t * 3 + k] / 3 <= kRecentTriangles; };
    jumps += recent(0) || recent(1) || recent(2) ? 0 : 1;
  }
  return triangles > kMaxMeshletTriangles && jumps > triangles * 0.55;
}

void orderByAdjacency(Patch& patch) {
  using Points = std::array<std::uint32_t, 3>;
  std::vector<Points> indices;
  indices.reserve(patch.triangles.size());
  for (const Patch::Triangle& triangle : patch.triangles) indices.push_back(triangle.points);
  meshopt_optimizeVertexCacheStrip(indices[0].data(), indices[0].data(), indices.size() * 3, patch.points.size());

  // meshoptimizer moves only indices, so each triangle is found again by its points.
  std::vector<std::uint32_t> places(indices.size());
  std::iota(places.begin(), places.end(), 0U);
  std::ranges::stable_sort(places, {}, [&](std::uint32_t place) { return indices[place]; });
  std::vector<Patch::Triangle> sorted = patch.triangles;
  std::ranges::stable_sort(sorted, {}, &Patch::Triangle::points);
  for (std::size_t i = 0; i < sorted.size(); ++i) patch.triangles[places[i]] = sorted[i];
  dropUnusedPoints(patch);
}

struct Winding {
  /// 1 for each triangle that must be turned over.
  std::vector<std::uint8_t> turned;
  bool closed = true;
};

/// Floods each shell across its paired edges, and turns it so that it bounds a positive volume.
Winding findWinding(const Patch& patch, const Twins& twins, std::span<const glm::vec3> areas) {
  constexpr std::uint8_t kUnvisited = 2;
  Winding winding{std::vector<std::uint8_t>(patch.triangles.size(), kUnvisited)};
  std::vector<std::uint32_t> shell;
  for (std::uint32_t seed = 0; seed < patch.triangles.size(); ++seed) {
    if (winding.turned[seed] != kUnvisited) continue;
    winding.turned[seed] = 0;
    shell.assign(1, seed);
    double volume = 0;
    const GridPoint apex = patch.points[patch.triangles[seed].points[0]];
    bool closed = true;
    for (std::size_t next = 0; next < shell.size(); ++next) {
      const std::uint32_t t = shell[next];
      const double cone = glm::dot(glm::dvec3(patch.points[patch.triangles[t].points[0]] - apex), glm::dvec3(areas[t]));
      volume += winding.turned[t] != 0 ? -cone : cone;
      for (std::uint32_t k = 0; k < 3; ++k) {
        const std::uint32_t twin = twins[t * 3 + k];
        closed = closed && paired(twin);
        if (!paired(twin)) continue;
        const std::uint8_t wanted = winding.turned[t] ^ (pointAt(patch, twin) == patch.triangles[t].points[k] ? 1 : 0);
        if (winding.turned[twin / 3] == kUnvisited) {
          winding.turned[twin / 3] = wanted;
          shell.push_back(twin / 3);
        }
        closed = closed && winding.turned[twin / 3] == wanted;
      }
    }
    if (closed && volume < 0) std::ranges::for_each(shell, [&](std::uint32_t t) { winding.turned[t] ^= 1; });
    winding.closed = winding.closed && closed;
  }
  return winding;
}

/// False if a lobe of a closed surface is inside out, as when a profile crosses itself. That shows at the outermost
/// points, where the angle-weighted normal of a true solid points outward (Bærentzen and Aanæs, 2005).
bool facesOutward(const Patch& patch, std::span<const glm::vec3> areas) {
  constexpr std::array<glm::vec3, 7> kAxes{{{1, 0.02F, 0.01F},
                                            {0.01F, 1, 0.02F},
                                            {0.02F, 0.01F, 1},
                                            {1, 0.9F, 0.8F},
                                            {-0.9F, 1, 0.8F},
                                            {0.8F, -0.9F, 1},
                                            {1, 0.8F, -0.9F}}};
  struct Outermost {
    float reach = 0;
    std::uint32_t point = 0;
    float outward = 0;
  };
  std::array<Outermost, 2 * kAxes.size()> ends;
  for (std::uint32_t point = 0; point < patch.points.size(); ++point) {
    const glm::vec3 position(patch.points[point] - patch.points[0]);
    for (std::size_t axis = 0; axis < kAxes.size(); ++axis) {
      const float reach = glm::dot(kAxes[axis], position);
      Outermost& end = ends[2 * axis + (reach < 0 ? 1 : 0)];
      if (std::abs(reach) > end.reach) end = {std::abs(reach), point};
    }
  }
  std::vector<std::uint8_t> isEnd(patch.points.size());
  for (const Outermost& end : ends) isEnd[end.point] = 1;
  for (std::uint32_t corner = 0; corner < 3 * areas.size(); ++corner) {
    const std::uint32_t point = pointAt(patch, corner);
    if (isEnd[point] == 0 || areas[corner / 3] == glm::vec3(0)) continue;
    const auto toward = [&](std::uint32_t other) {
      return glm::normalize(glm::dvec3(patch.points[pointAt(patch, other)] - patch.points[point]));
    };
    const double angle =
        std::acos(std::clamp(glm::dot(toward(nextCorner(corner)), toward(nextCorner(nextCorner(corner)))), -1.0, 1.0));
    const glm::vec3 normal(glm::normalize(glm::dvec3(areas[corner / 3])) * angle);
    for (std::size_t i = 0; i < ends.size(); ++i) {
      if (ends[i].point == point) ends[i].outward += glm::dot(normal, i % 2 == 0 ? kAxes[i / 2] : -kAxes[i / 2]);
    }
  }
  return std::ranges::all_of(ends, [](const Outermost& end) { return end.outward >= 0; });
}

/// Gives each corner that has no normal the area-weighted mean of the faces that meet it smoothly.
void deriveNormals(Patch& patch, const Twins& twins, std::span<const glm::vec3> areas) {
  DisjointSets fans(twins.size());
  for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
    const std::uint32_t twin = twins[edge];
    if (!paired(twin) || twin < edge || pointAt(patch, twin) == pointAt(patch, edge)) continue;
    const glm::dvec3 ours(areas[edge / 3]);
    const glm::dvec3 theirs(areas[twin / 3]);
    if (glm::dot(ours, theirs) <= kSmoothCosine * std::sqrt(glm::dot(ours, ours) * glm::dot(theirs, theirs))) continue;
    fans.join(edge, nextCorner(twin));
    fans.join(nextCorner(edge), twin);
  }
  std::vector<glm::vec3> sums(twins.size(), glm::vec3(0));
  for (std::uint32_t corner = 0; corner < twins.size(); ++corner) sums[fans.find(corner)] += areas[corner / 3];
  for (std::uint32_t corner = 0; corner < twins.size(); ++corner) {
    PackedNormal& normal = patch.triangles[corner / 3].normals[corner % 3];
    if (normal == kNoNormal) normal = packNormal(sums[fans.find(corner)]);
  }
}

/// Turns the source's normals to their triangles' fronts. Returns false if any is missing.
bool alignNormals(Patch& patch, std::span<const glm::vec3> areas) {
  bool complete = true;
  for (std::size_t t = 0; t < patch.triangles.size(); ++t) {
    for (PackedNormal& normal : patch.triangles[t].normals) {
      if (normal == kNoNormal) {
        complete = false;
      } else if (glm::dot(directionOf(normal), areas[t]) < 0) {
        normal = packNormal(-directionOf(normal));
      }
    }
  }
  return complete;
}

void turnOver(Patch::Triangle& triangle) {
  std::swap(triangle.points[1], triangle.points[2]);
  std::swap(triangle.normals[1], triangle.normals[2]);
}

std::vector<glm::vec3> vectorAreasOf(const Patch& patch) {
  std::vector<glm::vec3> areas;
  areas.reserve(patch.triangles.size());
  for (const Patch::Triangle& triangle : patch.triangles) {
    areas.push_back(vectorArea(patch.cornersOf(triangle, patch.points[triangle.points[0]])));
  }
  return areas;
}

}  // namespace

void windAlike(Patch& patch, const Twins& twins) {
  bool alike = true;
  for (std::uint32_t edge = 0; alike && edge < twins.size(); ++edge)
    alike = !paired(twins[edge]) || pointAt(patch, twins[edge]) != pointAt(patch, edge);
  if (alike) return;
  const Winding winding = findWinding(patch, twins, vectorAreasOf(patch));
  for (std::size_t t = 0; t < patch.triangles.size(); ++t) {
    if (winding.turned[t] == 0) continue;
    turnOver(patch.triangles[t]);
    for (PackedNormal& normal : patch.triangles[t].normals) normal = packNormal(-directionOf(normal));
  }
}

bool repair(Patch& patch, Twins twins) {
  if (twins.empty()) twins = findTwins(patch);
  if (patch.triangles.size() == 2 || std::ranges::find(twins, kBranchingEdge) != twins.end()) {
    dropDoubledTriangles(patch);
    twins = findTwins(patch);
  }
  if (scattered(twins)) {
    orderByAdjacency(patch);
    twins = findTwins(patch);
  }

  std::vector<glm::vec3> areas = vectorAreasOf(patch);
  const Winding winding = findWinding(patch, twins, areas);
  keepCutsOnRim(patch, twins);

  std::size_t turned = 0;
  for (std::size_t t = 0; t < patch.triangles.size(); ++t) {
    if (winding.turned[t] == 0) continue;
    turnOver(patch.triangles[t]);
    areas[t] = -areas[t];
    ++turned;
  }
  if (winding.closed && patch.kind != SurfaceKind::kTransparent && facesOutward(patch, areas)) {
    patch.kind = SurfaceKind::kSolid;
    patch.solidBounds = patch.bounds();
  }
  if (!alignNormals(patch, areas)) deriveNormals(patch, turned > 0 ? findTwins(patch) : twins, areas);
  return 2 * turned > patch.triangles.size();
}

}  // namespace gangway::packing
