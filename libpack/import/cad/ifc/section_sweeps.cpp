#include "libpack/import/cad/ifc/section_sweeps.h"

#include <algorithm>

#include "libbase/polygon/flat_face.h"
#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/ifc/curves.h"
#include "libpack/import/cad/ifc/placement.h"

namespace gangway::packing {
namespace {

/// Where the section's X axis points, when the directrix runs along `tangent`.
glm::dvec3 referenceOf(const Instance& solid, const glm::dvec3& tangent, const IfcUnits& units) {
  if (solid.type() == "IFCFIXEDREFERENCESWEPTAREASOLID") return directionOf(solid[5], {1, 0, 0});
  const Instance surface = solid[5].instance();
  if (surface.type() == "IFCPLANE") return axesOf(surface[0], units)[2];
  if (surface.type() != "IFCSURFACEOFLINEAREXTRUSION") failUnsupported(surface);
  return glm::cross(tangent, glm::dmat3(axesOf(surface[1], units)) * directionOf(surface[2], {0, 0, 1}));
}

/// A section in the XY plane. Its corners make each ring of a sweep's vertices.
struct Face {
  Mesh mesh;
  /// The outer one runs anticlockwise, and holes clockwise.
  std::vector<Loop> loops;
};

Face faceOf(const Section& section, const Instance& solid) {
  Face face;
  std::vector<glm::dvec3>& corners = face.mesh.positions;
  for (const std::vector<glm::dvec2>& outline : section) {
    Loop& loop = face.loops.emplace_back();
    for (const glm::dvec2& point : outline) {
      loop.push_back(static_cast<std::uint32_t>(corners.size()));
      corners.emplace_back(point, 0);
    }
    if ((areaVector(corners, loop).z > 0) != (face.loops.size() == 1)) std::ranges::reverse(loop);
  }
  if (!triangulateFace(face.mesh.positions, face.loops, face.mesh.indices) || face.mesh.indices.empty())
    solid.fail("cannot be built");
  return face;
}

/// The directions in which a path reaches one of its points and leaves it.
struct Turn {
  glm::dvec3 before;
  glm::dvec3 after;
};

Turn turnAt(std::span<const glm::dvec3> path, std::size_t at) {
  const std::size_t segment = std::max<std::size_t>(at, 1);
  const glm::dvec3 before = glm::normalize(path[segment] - path[segment - 1]);
  return {before, at + 1 < path.size() ? glm::normalize(path[at + 1] - path[at]) : before};
}

/// Adds the section's corners, mitred. `x` is its X axis as the path arrives.
void addRing(Mesh& mesh, const std::vector<glm::dvec3>& corners, const glm::dvec3& point, const Turn& turn,
             const glm::dvec3& x) {
  const glm::dvec3 y = glm::cross(turn.before, x);
  const glm::dvec3 mitre = turn.before + turn.after;
  for (const glm::dvec3& corner : corners) {
    const glm::dvec3 offset = x * corner.x + y * corner.y;
    mesh.positions.push_back(point + offset - turn.before * glm::dot(offset, mitre) / glm::dot(turn.before, mitre));
  }
}

/// Adds the sides between each ring of `mesh`'s vertices and the next.
void joinRings(Mesh& mesh, const Face& face) {
  const auto ring = static_cast<std::uint32_t>(face.mesh.positions.size());
  for (std::uint32_t first = 0; first + ring < mesh.positions.size(); first += ring) {
    for (const Loop& loop : face.loops) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const std::uint32_t a = first + loop[i];
        const std::uint32_t b = first + loop[(i + 1) % loop.size()];
        mesh.indices.insert(mesh.indices.end(), {a, b, b + ring, a, b + ring, a + ring});
      }
    }
  }
}

/// Closes the first ring and the last.
void addCaps(Mesh& mesh, Mesh cap) {
  const auto lastRing = static_cast<std::uint32_t>(mesh.positions.size() - cap.positions.size());
  for (const std::uint32_t corner : cap.indices) mesh.indices.push_back(lastRing + corner);
  reverseWinding(cap);
  mesh.indices.insert(mesh.indices.end(), cap.indices.begin(), cap.indices.end());
}

std::vector<glm::dvec2> circleOf(double radius, int segments) {
  std::vector<glm::dvec2> points;
  points.reserve(static_cast<std::size_t>(segments));
  for (int i = 0; i < segments; ++i) {
    const double angle = kFullTurn * i / segments;
    points.emplace_back(radius * std::cos(angle), radius * std::sin(angle));
  }
  return points;
}

/// The section is carried along the path with the least twist.
Mesh tubeAlong(std::span<const glm::dvec3> path, const Face& face) {
  const glm::dvec3 start = turnAt(path, 0).before;
  glm::dvec3 x = glm::normalize(glm::cross(start, std::abs(start.z) < 0.9 ? glm::dvec3(0, 0, 1) : glm::dvec3(0, 1, 0)));
  Mesh mesh;
  for (std::size_t at = 0; at < path.size(); ++at) {
    const Turn turn = turnAt(path, at);
    addRing(mesh, face.mesh.positions, path[at], turn, x);
    x = glm::reflect(x, glm::normalize(turn.before + turn.after));
  }
  joinRings(mesh, face);
  addCaps(mesh, face.mesh);
  return mesh;
}

}  // namespace

Mesh guidedSweep(const Section& section, const Instance& solid, const IfcModel& model) {
  const Polyline path = polylineBetween(solid[2].instance(), solid[3], solid[4], model);
  if (path.size() < 2) solid.fail("cannot be built");
  const Face face = faceOf(section, solid);

  Mesh mesh;
  for (std::size_t at = 0; at < path.size(); ++at) {
    const Turn turn = turnAt(path, at);
    const glm::dvec3 y = glm::cross(turn.before, referenceOf(solid, turn.before, model.units));
    constexpr double kLeastSine = 1e-6;
    if (glm::length(y) < kLeastSine || glm::length(turn.before + turn.after) < kLeastSine) failUnsupported(solid);
    addRing(mesh, face.mesh.positions, path[at], turn, glm::cross(glm::normalize(y), turn.before));
  }
  joinRings(mesh, face);
  addCaps(mesh, face.mesh);
  return mesh;
}

Mesh revolve(const Section& section, const Instance& solid, const IfcModel& model) {
  const Instance placement = solid[2].instance();
  const glm::dvec3 origin = pointOf(placement[0], model.units);
  const glm::dvec3 axis = directionOf(placement[1], {0, 0, 1});
  const double stated = solid[3].number() * model.units.radians;
  const bool whole = std::abs(stated) > kFullTurn - 1e-4;
  const double radians = whole ? kFullTurn : stated;
  if (radians == 0) solid.fail("cannot be built");
  const Face face = faceOf(section, solid);

  // Corners on the axis stay exactly where they are, so that they weld.
  constexpr double kOnAxisMetres = 1e-8;
  std::vector<glm::dvec3> spokes;
  double radius = 0;
  for (const glm::dvec3& corner : face.mesh.positions) {
    const glm::dvec3 spoke = corner - origin - axis * glm::dot(corner - origin, axis);
    spokes.push_back(glm::length(spoke) < kOnAxisMetres ? glm::dvec3(0) : spoke);
    radius = std::max(radius, glm::length(spoke));
  }
  const int segments = Fineness::afforded(
      whole ? model.fineness.segmentsOfCircle(radius) : model.fineness.segmentsOfArc(radius, radians), spokes.size());

  Mesh mesh;
  for (int at = 0; at <= segments; ++at) {
    const double angle = whole && at == segments ? 0 : radians * at / segments;
    for (std::size_t i = 0; i < spokes.size(); ++i) {
      mesh.positions.push_back(face.mesh.positions[i] + spokes[i] * (std::cos(angle) - 1) +
                               glm::cross(axis, spokes[i]) * std::sin(angle));
    }
  }
  joinRings(mesh, face);
  if (!whole) addCaps(mesh, face.mesh);
  mesh = welded(mesh);
  if (signedVolume(mesh) < 0) reverseWinding(mesh);
  return mesh;
}

Mesh sweepDisk(const Instance& solid, const IfcModel& model) {
  Polyline path;
  extend(path, polylineBetween(solid[0].instance(), solid[3], solid[4], model));
  const double radius = solid[1].number() * model.units.metres;
  const double bore = solid[2].numberOr(0) * model.units.metres;
  if (path.size() < 2 || radius <= 0 || bore >= radius) solid.fail("cannot be built");
  const int segments = Fineness::afforded(model.fineness.segmentsOfCircle(radius), path.size() * (bore > 0 ? 2 : 1));
  Section section{circleOf(radius, segments)};
  if (bore > 0) section.push_back(circleOf(bore, segments));
  const Face face = faceOf(section, solid);

  // A mitre at a hairpin would be a spike, so one tube ends there and another begins.
  constexpr double kHairpinCosine = -0.9;
  Mesh mesh;
  std::size_t first = 0;
  for (std::size_t at = 1; at < path.size(); ++at) {
    const Turn turn = turnAt(path, at);
    if (at + 1 < path.size() && glm::dot(turn.before, turn.after) > kHairpinCosine) continue;
    appendMesh(mesh, tubeAlong(std::span(path).subspan(first, at + 1 - first), face));
    first = at;
  }
  return mesh;
}

}  // namespace gangway::packing
