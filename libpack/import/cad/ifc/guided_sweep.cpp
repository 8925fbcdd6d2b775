#include "libpack/import/cad/ifc/guided_sweep.h"

#include <algorithm>

#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/geometry/polygon.h"
#include "libpack/import/cad/ifc/curves.h"
#include "libpack/import/cad/ifc/placement.h"

namespace gangway {
namespace {

/// Where the section's X axis points, when the directrix runs along `tangent`.
glm::dvec3 referenceOf(const Instance& solid, const glm::dvec3& tangent, const IfcUnits& units) {
  if (solid.type() == "IFCFIXEDREFERENCESWEPTAREASOLID") return directionOf(solid[5], {1, 0, 0});
  const Instance surface = solid[5].instance();
  if (surface.type() == "IFCPLANE") return axesOf(surface[0], units)[2];
  if (surface.type() != "IFCSURFACEOFLINEAREXTRUSION") failUnsupported(surface);
  return glm::cross(tangent, glm::dmat3(axesOf(surface[1], units)) * directionOf(surface[2], {0, 0, 1}));
}

/// The section's outlines as loops of the first ring of vertices: the outer one anticlockwise, and holes clockwise.
std::vector<Loop> loopsOf(const Section& section, std::vector<glm::dvec3>& corners) {
  std::vector<Loop> loops;
  for (const std::vector<glm::dvec2>& outline : section) {
    Loop& loop = loops.emplace_back();
    for (const glm::dvec2& point : outline) {
      loop.push_back(static_cast<std::uint32_t>(corners.size()));
      corners.emplace_back(point, 0);
    }
    if ((areaVector(corners, loop).z > 0) != (loops.size() == 1)) std::ranges::reverse(loop);
  }
  return loops;
}

void addRing(Mesh& mesh, const std::vector<glm::dvec3>& corners, const Polyline& path, std::size_t at,
             const Instance& solid, const IfcUnits& units) {
  const std::size_t segment = std::max<std::size_t>(at, 1);
  const glm::dvec3 before = glm::normalize(path[segment] - path[segment - 1]);
  const glm::dvec3 after = at + 1 < path.size() ? glm::normalize(path[at + 1] - path[at]) : before;
  const glm::dvec3 across = glm::cross(before, referenceOf(solid, before, units));
  const glm::dvec3 mitre = before + after;
  constexpr double kLeastSine = 1e-6;
  if (glm::length(across) < kLeastSine || glm::length(mitre) < kLeastSine) failUnsupported(solid);
  const glm::dvec3 y = glm::normalize(across);
  const glm::dvec3 x = glm::cross(y, before);
  for (const glm::dvec3& corner : corners) {
    const glm::dvec3 offset = x * corner.x + y * corner.y;
    mesh.positions.push_back(path[at] + offset - before * glm::dot(offset, mitre) / glm::dot(before, mitre));
  }
}

}  // namespace

Mesh guidedSweep(const Section& section, const Instance& solid, const IfcModel& model) {
  const Polyline path = polylineBetween(solid[2].instance(), solid[3], solid[4], model);
  Mesh cap;
  const std::vector<Loop> loops = loopsOf(section, cap.positions);
  if (path.size() < 2 || !addPolygon(cap, loops)) solid.fail("cannot be built");

  Mesh mesh;
  for (std::size_t at = 0; at < path.size(); ++at) addRing(mesh, cap.positions, path, at, solid, model.units);
  const auto ring = static_cast<std::uint32_t>(cap.positions.size());
  const auto lastRing = static_cast<std::uint32_t>(mesh.positions.size()) - ring;
  for (std::uint32_t first = 0; first < lastRing; first += ring) {
    for (const Loop& loop : loops) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const std::uint32_t a = first + loop[i];
        const std::uint32_t b = first + loop[(i + 1) % loop.size()];
        mesh.indices.insert(mesh.indices.end(), {a, b, b + ring, a, b + ring, a + ring});
      }
    }
  }
  for (const std::uint32_t corner : cap.indices) mesh.indices.push_back(lastRing + corner);
  reverseWinding(cap);
  mesh.indices.insert(mesh.indices.end(), cap.indices.begin(), cap.indices.end());
  return mesh;
}

}  // namespace gangway
