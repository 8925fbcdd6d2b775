#include "libpack/import/cad/geometry/flat_faces.h"

#include <algorithm>
#include <array>
#include <glm/geometric.hpp>
#include <map>
#include <numeric>

#include "libbase/polygon/flat_face.h"
#include "libpack/import/cad/geometry/meshes.h"

namespace gangway::packing {
namespace {

using Edge = std::pair<std::uint32_t, std::uint32_t>;
/// The loops of one flat face.
using Patch = std::vector<Loop>;

constexpr double kFlatWithinMetres = 2e-7;
/// Positions are rounded to this, which hides the order in which they were computed.
constexpr double kStepMetres = 0x1p-24;

template <class Visit>
void forEachEdge(const Loop& loop, Visit visit) {
  for (std::size_t i = 0; i < loop.size(); ++i) visit(Edge{loop[i], loop[(i + 1) % loop.size()]});
}

/// Grows each patch from its largest face, whose plane is the most certain.
std::vector<Patch> joinFaces(const std::vector<glm::dvec3>& positions, const std::vector<Loop>& faces) {
  std::map<Edge, std::size_t> faceOfEdge;
  std::vector<glm::dvec3> areas;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    forEachEdge(faces[face], [&](Edge edge) { faceOfEdge[edge] = face; });
    areas.push_back(areaVector(positions, faces[face]));
  }
  std::vector<std::size_t> order(faces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t face) { return glm::length(areas[face]); });

  std::vector<Patch> patches;
  std::vector<bool> joined(faces.size());
  for (const std::size_t seed : order) {
    if (joined[seed]) continue;
    joined[seed] = true;
    const glm::dvec3 normal = glm::normalize(areas[seed]);
    const auto inPlane = [&](std::uint32_t corner) {
      return std::abs(glm::dot(positions[corner] - positions[faces[seed][0]], normal)) <= kFlatWithinMetres;
    };
    std::vector<Loop> members{faces[seed]};
    for (std::size_t next = 0; next < members.size(); ++next) {
      // A copy, since `members` grows meanwhile.
      forEachEdge(Loop(members[next]), [&](Edge edge) {
        const auto across = faceOfEdge.find({edge.second, edge.first});
        if (across == faceOfEdge.end() || joined[across->second]) return;
        if (!std::ranges::all_of(faces[across->second], inPlane)) return;
        joined[across->second] = true;
        members.push_back(faces[across->second]);
      });
    }
    patches.push_back(outlineOf(members));
  }
  return patches;
}

/// Where only two planes meet, the edge is straight.
void dropVerticesOfStraightEdges(std::vector<Patch>& patches, const std::vector<glm::dvec3>& positions) {
  std::vector<int> bends(positions.size());
  std::vector<int> uses(positions.size());
  for (const Patch& patch : patches) {
    for (const Loop& loop : patch) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const glm::dvec3& before = positions[loop[(i + loop.size() - 1) % loop.size()]];
        const glm::dvec3 chord = positions[loop[(i + 1) % loop.size()]] - before;
        const double twiceArea = glm::length(glm::cross(positions[loop[i]] - before, chord));
        ++uses[loop[i]];
        if (twiceArea >= kFlatWithinMetres * glm::length(chord)) ++bends[loop[i]];
      }
    }
  }
  for (Patch& patch : patches) {
    for (Loop& loop : patch)
      std::erase_if(loop, [&](std::uint32_t corner) { return uses[corner] <= 2 && bends[corner] == 0; });
  }
}

std::optional<Mesh> coverFace(std::vector<Patch> patches, const std::vector<glm::dvec3>& positions) {
  for (Patch& patch : patches) {
    for (Loop& loop : patch) std::rotate(loop.begin(), std::ranges::min_element(loop), loop.end());
    std::ranges::sort(patch);
  }
  std::ranges::sort(patches);
  Mesh mesh{.positions = positions};
  for (Patch& patch : patches) {
    if (!triangulateFace(mesh.positions, std::move(patch), mesh.indices)) return std::nullopt;
  }
  return welded(mesh);
}

}  // namespace

std::optional<Mesh> meshOfJoinedFaces(const std::vector<glm::dvec3>& positions, const std::vector<Loop>& faces) {
  // Numbered by position, vertices put everything after them in a fixed order.
  const auto keyOf = [](const glm::dvec3& position) {
    const glm::dvec3 rounded = glm::round(position / kStepMetres) * kStepMetres + 0.0;
    return std::array{rounded.x, rounded.y, rounded.z};
  };
  std::map<std::array<double, 3>, std::uint32_t> numberOf;
  for (const glm::dvec3& position : positions) numberOf[keyOf(position)];
  std::vector<glm::dvec3> sorted;
  for (auto& [key, number] : numberOf) {
    number = static_cast<std::uint32_t>(sorted.size());
    sorted.emplace_back(key[0], key[1], key[2]);
  }
  std::vector<Loop> renumbered = faces;
  for (Loop& face : renumbered) {
    for (std::uint32_t& corner : face) corner = numberOf.at(keyOf(positions[corner]));
  }

  std::vector<Patch> patches = joinFaces(sorted, renumbered);
  dropVerticesOfStraightEdges(patches, sorted);
  if (std::optional<Mesh> mesh = coverFace(std::move(patches), sorted); mesh && isClosed(*mesh)) return mesh;
  // Outlines that touch themselves can defeat the triangulator. The faces as they came are simpler.
  patches.clear();
  for (Loop& face : renumbered) patches.push_back({std::move(face)});
  return coverFace(std::move(patches), sorted);
}

}  // namespace gangway::packing
