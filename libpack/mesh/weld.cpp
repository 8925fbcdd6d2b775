#include "libpack/mesh/weld.h"

#include <algorithm>
#include <glm/mat3x3.hpp>
#include <unordered_map>

#include "libpack/mesh/disjoint_sets.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

constexpr std::uint32_t kUnseen = 0xFFFFFFFF;
constexpr std::uint32_t kBroken = 0xFFFFFFFE;

PackedNormal packIfUsable(const glm::vec3& normal) {
  const float size = std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z);
  return size > 1e-20F && size < 1e20F ? packNormal(normal) : kNoNormal;
}

/// The points that are left of a flattened triangle.
using Edge = std::array<std::uint32_t, 2>;

void addMesh(const PlacedMesh& placed, const Grid& grid, PointWelder& welder, WeldedMeshes& welded,
             std::vector<Edge>& flattened) {
  struct Corner {
    std::uint32_t point = kUnseen;
    PackedNormal normal = kNoNormal;
  };
  const Mesh& mesh = placed.mesh;
  const glm::mat3 normalMatrix = placed.normalMatrix();
  std::vector<Corner> corners(mesh.positions.size());
  std::vector<glm::dvec3> metres(mesh.positions.size());
  for (std::size_t i = 0; i < metres.size(); ++i) {
    metres[i] = placed.place(mesh.positions[i]);
    if (!grid.reaches(metres[i])) corners[i].point = kBroken;
  }
  const auto cornerAt = [&](std::uint32_t index) {
    Corner& corner = corners[index];
    if (corner.point != kUnseen) return corner;
    corner.point = welder.number(grid.snap(metres[index]));
    if (!mesh.normals.empty()) corner.normal = packIfUsable(normalMatrix * mesh.normals[index]);
    return corner;
  };

  for (std::size_t t = 0; t < mesh.indices.size() / 3; ++t) {
    const std::uint32_t* indices = &mesh.indices[t * 3];
    if (corners[indices[0]].point == kBroken || corners[indices[1]].point == kBroken ||
        corners[indices[2]].point == kBroken) {
      continue;
    }
    const Corner a = cornerAt(indices[0]);
    const Corner b = cornerAt(indices[1]);
    const Corner c = cornerAt(indices[2]);
    if (a.point == b.point || b.point == c.point || c.point == a.point) {
      const glm::dvec3& first = metres[indices[0]];
      if (glm::cross(metres[indices[1]] - first, metres[indices[2]] - first) != glm::dvec3(0))
        flattened.push_back({a.point, a.point == b.point ? c.point : b.point});
      continue;
    }
    const Colour colour = mesh.triangleColours.empty() ? mesh.colour : mesh.triangleColours[t];
    Patch& patch = colour.opaque() ? welded.opaque : welded.transparent;
    patch.triangles.push_back({{a.point, b.point, c.point}, {a.normal, b.normal, c.normal}, colour});
  }
}

bool losesPiece(std::span<const Edge> flattened, const WeldedMeshes& welded) {
  // Fewer triangles than a three-sided tube has are an exporter's stray slivers.
  constexpr std::size_t kLeastTriangles = 6;
  constexpr std::int64_t kLeastSteps = 100;
  if (flattened.size() < kLeastTriangles) return false;
  const auto& points = welded.opaque.points;
  DisjointSets surfaces(points.size());
  for (const auto& [from, to] : flattened) surfaces.join(from, to);
  std::vector<bool> isDrawn(points.size());
  for (const Patch* patch : {&welded.opaque, &welded.transparent}) {
    for (const auto& triangle : patch->triangles) {
      for (const std::uint32_t point : triangle.points) isDrawn[surfaces.find(point)] = true;
    }
  }
  std::unordered_map<std::uint32_t, std::pair<std::size_t, GridBox>> lost;
  return std::ranges::any_of(flattened, [&](const Edge& edge) {
    if (isDrawn[surfaces.find(edge[0])]) return false;
    auto& [triangles, bounds] = lost[surfaces.find(edge[0])];
    for (const std::uint32_t point : edge) bounds.add(points[point]);
    return ++triangles >= kLeastTriangles && bounds.longestSide() >= kLeastSteps;
  });
}

}  // namespace

glm::mat3 PlacedMesh::normalMatrix() const {
  const glm::dmat3 linear(placement);
  const glm::dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                             glm::cross(linear[0], linear[1]));
  return {cofactors / (glm::length(cofactors[0]) + glm::length(cofactors[1]) + glm::length(cofactors[2]))};
}

WeldedMeshes weld(std::span<const PlacedMesh> meshes, const Grid& grid) {
  std::size_t positions = 0;
  std::size_t triangles = 0;
  for (const PlacedMesh& placed : meshes) {
    positions += std::min(placed.mesh.positions.size(), placed.mesh.indices.size());
    triangles += placed.mesh.indices.size() / 3;
  }
  WeldedMeshes welded;
  welded.opaque.triangles.reserve(triangles);
  welded.transparent.kind = SurfaceKind::kTransparent;
  PointWelder welder(positions);
  std::vector<Edge> flattened;
  for (const PlacedMesh& placed : meshes) addMesh(placed, grid, welder, welded, flattened);
  welded.opaque.points = welder.takePoints();
  welded.loss = {!flattened.empty(), losesPiece(flattened, welded)};
  if (!welded.transparent.triangles.empty()) welded.transparent.points = welded.opaque.points;
  return welded;
}

}  // namespace gangway::packing
