#include "libpack/import/cad/geometry/primitives.h"

#include <array>
#include <glm/trigonometric.hpp>
#include <span>

namespace gangway::packing {
namespace {

constexpr double kQuarterTurn = kFullTurn / 4;

/// Exact at right angles, so that poles meet in a point and full turns close.
glm::dvec2 direction(double angle) {
  const auto snapped = [](double value) { return std::abs(value) < 1e-12 ? 0 : value; };
  return {snapped(std::cos(angle)), snapped(std::sin(angle))};
}

std::uint32_t addVertex(Mesh& mesh, const glm::dvec3& position, const glm::dvec3& normal) {
  const double length = glm::length(normal);
  mesh.positions.push_back(position);
  mesh.normals.emplace_back(length > 0 ? normal / length : normal);
  return static_cast<std::uint32_t>(mesh.positions.size() - 1);
}

/// Leaves out a triangle whose corners meet, as at a pole or an apex.
void addTriangle(Mesh& mesh, std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  const auto& at = mesh.positions;
  if (at[a] != at[b] && at[b] != at[c] && at[c] != at[a]) mesh.indices.insert(mesh.indices.end(), {a, b, c});
}

void addQuad(Mesh& mesh, std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
  addTriangle(mesh, a, b, c);
  addTriangle(mesh, a, c, d);
}

void addConvexFace(Mesh& mesh, std::span<const glm::dvec3> corners) {
  glm::dvec3 normal(0);
  for (std::size_t i = 2; i < corners.size(); ++i) {
    normal += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  if (normal == glm::dvec3(0)) return;
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  for (const glm::dvec3& corner : corners) addVertex(mesh, corner, normal);
  for (std::uint32_t i = 2; i < corners.size(); ++i) addTriangle(mesh, first, first + i - 1, first + i);
}

/// In a half plane through the axis: x is the distance from the axis and y the height.
struct OutlinePoint {
  glm::dvec2 position;
  glm::dvec2 normal;
};

/// Sweeps an anticlockwise outline about Z. A corner is two points in one place. A part of a turn gets flat ends, for
/// which the outline must be closed and convex.
Mesh turn(const std::vector<OutlinePoint>& outline, double angle, Fineness fineness) {
  double radius = 0;
  for (const OutlinePoint& point : outline) radius = std::max(radius, point.position.x);
  // Single precision does not hold a full turn exactly.
  const bool whole = angle > kFullTurn - 1e-4;
  const int segments = whole ? fineness.segmentsOfCircle(radius) : fineness.segmentsOfArc(radius, angle);
  const auto rows = static_cast<std::uint32_t>(outline.size());
  Mesh mesh;
  for (int segment = 0; segment <= segments; ++segment) {
    const glm::dvec2 outward =
        direction(whole ? kFullTurn * (segment % segments) / segments : angle * segment / segments);
    for (std::uint32_t row = 0; row < rows; ++row) {
      const auto& [position, normal] = outline[row];
      const std::uint32_t here = addVertex(mesh, {outward * position.x, position.y}, {outward * normal.x, normal.y});
      if (segment > 0 && row > 0) addQuad(mesh, here - rows - 1, here - 1, here, here - rows);
    }
  }
  if (whole) return mesh;
  const std::vector<glm::dvec3> start(mesh.positions.begin(), mesh.positions.begin() + rows);
  const std::vector<glm::dvec3> end(mesh.positions.rbegin(), mesh.positions.rbegin() + rows);
  addConvexFace(mesh, start);
  addConvexFace(mesh, end);
  return mesh;
}

std::vector<OutlinePoint> ellipticalArc(glm::dvec2 centre, glm::dvec2 radii, double from, double to, int segments) {
  std::vector<OutlinePoint> arc;
  for (int i = 0; i <= segments; ++i) {
    const glm::dvec2 unit = direction(from + (to - from) * i / segments);
    arc.push_back({centre + unit * radii, unit * glm::dvec2(radii.y, radii.x)});
  }
  return arc;
}

Mesh domeOn(const std::vector<OutlinePoint>& arc, Fineness fineness) {
  Mesh mesh = turn(arc, kFullTurn, fineness);
  std::vector<glm::dvec3> rim;
  for (std::size_t i = mesh.positions.size() - arc.size(); i > 0; i -= arc.size()) rim.push_back(mesh.positions[i]);
  addConvexFace(mesh, rim);
  return mesh;
}

}  // namespace

Mesh meshOf(const Pyramid& pyramid) {
  constexpr std::array<glm::dvec2, 4> kCorners{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};
  std::array<glm::dvec3, 4> bottom{};
  std::array<glm::dvec3, 4> top{};
  for (std::size_t i = 0; i < 4; ++i) {
    bottom[i] = glm::dvec3(kCorners[i] * pyramid.bottomSize - pyramid.offset, -pyramid.height) / 2.0;
    top[i] = glm::dvec3(kCorners[i] * pyramid.topSize + pyramid.offset, pyramid.height) / 2.0;
  }
  Mesh mesh;
  for (std::size_t i = 0; i < 4; ++i) {
    addConvexFace(mesh, std::array{bottom[i], bottom[(i + 1) % 4], top[(i + 1) % 4], top[i]});
  }
  std::ranges::reverse(bottom);
  addConvexFace(mesh, bottom);
  addConvexFace(mesh, top);
  return mesh;
}

Mesh meshOf(const Snout& snout, Fineness fineness) {
  const int segments = fineness.segmentsOfCircle(std::max(snout.bottomRadius, snout.topRadius));
  const glm::dvec3 axis(snout.offset, snout.height);
  const auto onEnd = [](glm::dvec2 flat, glm::dvec2 shear) {
    return glm::dvec3(flat, glm::dot(flat, glm::tan(shear)));
  };
  Mesh mesh;
  std::vector<glm::dvec3> bottom;
  std::vector<glm::dvec3> top;
  for (int i = 0; i < segments; ++i) {
    const glm::dvec2 outward = direction(kFullTurn * i / segments);
    const glm::dvec2 along(-outward.y, outward.x);
    bottom.push_back(onEnd(outward * snout.bottomRadius, snout.bottomShear) - axis / 2.0);
    top.push_back(onEnd(outward * snout.topRadius, snout.topShear) + axis / 2.0);
    const glm::dvec3 rise = top.back() - bottom.back();
    addVertex(mesh, bottom.back(), glm::cross(onEnd(along, snout.bottomShear), rise));
    addVertex(mesh, top.back(), glm::cross(onEnd(along, snout.topShear), rise));
  }
  for (int i = 0; i < segments; ++i) {
    const int next = (i + 1) % segments;
    addQuad(mesh, 2 * i, 2 * next, 2 * next + 1, 2 * i + 1);
  }
  std::ranges::reverse(bottom);
  addConvexFace(mesh, bottom);
  addConvexFace(mesh, top);
  return mesh;
}

Mesh circularTorus(double centreRadius, double tubeRadius, double angle, Fineness fineness) {
  const int segments = fineness.halved().segmentsOfCircle(tubeRadius);
  return turn(ellipticalArc({centreRadius, 0}, glm::dvec2(tubeRadius), 0, kFullTurn, segments), angle,
              fineness.halved());
}

Mesh rectangularTorus(double innerRadius, double outerRadius, double height, double angle, Fineness fineness) {
  const auto [inner, outer] = std::minmax(innerRadius, outerRadius);
  const std::array<glm::dvec2, 4> corners{
      {{inner, -height / 2}, {outer, -height / 2}, {outer, height / 2}, {inner, height / 2}}};
  std::vector<OutlinePoint> outline;
  for (int side = 0; side < 4; ++side) {
    const glm::dvec2 normal = direction((side - 1) * kQuarterTurn);
    outline.push_back({corners[side], normal});
    outline.push_back({corners[(side + 1) % 4], normal});
  }
  return turn(outline, angle, fineness);
}

Mesh ellipticalDish(double baseRadius, double height, Fineness fineness) {
  const int segments = fineness.halved().segmentsOfArc(std::max(baseRadius, height), kQuarterTurn);
  return domeOn(ellipticalArc({0, 0}, {baseRadius, height}, 0, kQuarterTurn, segments), fineness.halved());
}

Mesh sphericalDish(double baseRadius, double height, Fineness fineness) {
  if (height == 0) return ellipticalDish(baseRadius, 0, fineness);
  const double radius = (baseRadius * baseRadius + height * height) / (2 * height);
  const double rimLatitude = std::atan2(radius - height, baseRadius);
  const int segments = fineness.halved().segmentsOfArc(radius, kQuarterTurn - rimLatitude);
  return domeOn(ellipticalArc({0, height - radius}, glm::dvec2(radius), rimLatitude, kQuarterTurn, segments),
                fineness.halved());
}

Mesh sphere(double radius, Fineness fineness) {
  const int segments = fineness.halved().segmentsOfCircle(radius) / 2;
  return turn(ellipticalArc({0, 0}, glm::dvec2(radius), -kQuarterTurn, kQuarterTurn, segments), kFullTurn,
              fineness.halved());
}

}  // namespace gangway::packing
