#include "libpack/partition/part_tally.h"

#include <algorithm>
#include <unordered_map>

#include "libbase/spill/hashes.h"
#include "libpack/import/float_grain.h"

namespace gangway::packing {
namespace {

glm::dvec4 productsOf(const glm::dvec3& p) { return {p.x * p.y, p.y * p.z, p.z * p.x, glm::dot(p, p)}; }

std::uint64_t hashOfPoint(const glm::u64vec3& bits) {
  return scramble(scramble(scramble(bits.x + 1) + bits.y) + bits.z);
}

/// Adding zero makes -0 the same as 0.
glm::u64vec3 bitsOf(const glm::dvec3& point) { return std::bit_cast<glm::u64vec3>(point + 0.0); }

struct TalliedVertex {
  /// Metres from the mesh's first vertex that is not broken.
  glm::dvec3 offset;
  std::uint64_t shapeHash;
  std::uint64_t placementHash;
  bool broken;
  bool used;
};

/// Hashes are summed, over corners and then over triangles, so that no order matters.
void addGeometry(const PlacedMesh& placed, const Grid& grid, PartTally& tally) {
  const Mesh& mesh = placed.mesh;
  std::optional<glm::dvec3> origin;
  std::vector<TalliedVertex> vertices;
  vertices.reserve(mesh.positions.size());
  for (const glm::dvec3& position : mesh.positions) {
    const glm::dvec3 metres = placed.place(position);
    if (!grid.reaches(metres)) {
      vertices.push_back({{}, 0, 0, true, false});
      continue;
    }
    if (!origin) origin = metres;
    vertices.push_back({metres - *origin, hashOfPoint(bitsOf(position)), hashOfPoint(grid.snap(metres)), false, false});
  }

  double area = 0;
  glm::dvec3 first(0);
  glm::dvec4 second(0);
  for (std::size_t i = 0; i + 2 < mesh.indices.size(); i += 3) {
    TalliedVertex& a = vertices[mesh.indices[i]];
    TalliedVertex& b = vertices[mesh.indices[i + 1]];
    TalliedVertex& c = vertices[mesh.indices[i + 2]];
    if (a.broken || b.broken || c.broken) {
      ++tally.brokenTriangles;
      continue;
    }
    a.used = b.used = c.used = true;
    tally.shapeHash += scramble(a.shapeHash + b.shapeHash + c.shapeHash);
    tally.placementHash += scramble(a.placementHash + b.placementHash + c.placementHash);
    const double own = glm::length(glm::cross(b.offset - a.offset, c.offset - a.offset)) / 2;
    const glm::dvec3 sum = a.offset + b.offset + c.offset;
    area += own;
    first += own * sum;
    second += own * (productsOf(a.offset) + productsOf(b.offset) + productsOf(c.offset) + productsOf(sum));
  }
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    if (vertices[i].used) tally.bounds.add(placed.place(mesh.positions[i]));
  }
  if (!origin || !(area > 0)) return;
  const glm::dvec3 centroid = first / (3 * area);
  tally.moments.add({area, *origin + centroid, second / 12.0 - area * productsOf(centroid)});
}

float deformingStepOf(const PlacedMesh& placed) {
  const Mesh& mesh = placed.mesh;
  const double scale = largestScaleOf(placed.placement);
  // Nearly every mesh lies near its own origin, which one vertex shows.
  if (mesh.indices.empty() || floatStepAt(mesh.positions[mesh.indices.front()]) * scale <= kFinestSeenMetres) return 0;
  const FloatGrain grain = grainOf(mesh);
  return grain.hasCollapsed && isSeen(grain.step * scale, grain.meanEdge * scale)
             ? static_cast<float>(grain.step * scale)
             : 0;
}

}  // namespace

void Moments::add(const Moments& other) {
  if (other.area == 0) return;
  const glm::dvec3 apart = other.centroid - centroid;
  const double share = other.area / (area + other.area);
  second += other.second + area * share * productsOf(apart);
  centroid += share * apart;
  area += other.area;
}

void PartTally::add(const PartTally& other) {
  triangles += other.triangles;
  brokenTriangles += other.brokenTriangles;
  bounds.add(other.bounds);
  shapeHash += other.shapeHash;
  placementHash += other.placementHash;
  moments.add(other.moments);
  fate = std::max(fate, other.fate);
  lostPiece = lostPiece || other.lostPiece;
  deformingStepMetres = std::max(deformingStepMetres, other.deformingStepMetres);
  if (other.colour == colour) {
    colourTriangles += other.colourTriangles;
  } else if (other.colourTriangles > colourTriangles) {
    colour = other.colour;
    colourTriangles = other.colourTriangles;
  }
}

PartSignature PartTally::signature() const {
  if (moments.area == 0) return {shapeHash, placementHash};
  const glm::dvec4 means = moments.second / moments.area;
  return {shapeHash,
          placementHash,
          static_cast<float>(moments.area),
          static_cast<float>(std::sqrt(std::max(means.w, 0.0))),
          moments.centroid - bounds.centre(),
          glm::vec3(means)};
}

PartTally tallyOf(std::span<const PlacedMesh> meshes, const Grid& grid) {
  PartTally tally;
  const auto hash = [](Colour colour) { return std::bit_cast<std::uint32_t>(colour); };
  std::unordered_map<Colour, std::uint64_t, decltype(hash)> colours;
  for (const PlacedMesh& placed : meshes) {
    const Mesh& mesh = placed.mesh;
    tally.triangles += mesh.indices.size() / 3;
    addGeometry(placed, grid, tally);
    tally.deformingStepMetres = std::max(tally.deformingStepMetres, deformingStepOf(placed));
    if (mesh.triangleColours.empty()) colours[mesh.colour] += mesh.indices.size() / 3;
    for (const Colour colour : mesh.triangleColours) ++colours[colour];
  }
  for (const auto& [colour, triangles] : colours) {
    if (triangles < tally.colourTriangles ||
        (triangles == tally.colourTriangles && !(triangles > 0 && colour < tally.colour)))
      continue;
    tally.colour = colour;
    tally.colourTriangles = triangles;
  }
  return tally;
}

}  // namespace gangway::packing
