#include "demo/kit/solid.h"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/trigonometric.hpp>

namespace gangway::demo {
namespace {

struct Vertex {
  Point position;
  Point normal;
};
using Loop = std::vector<Vertex>;

std::uint32_t addVertices(Solid& solid, const Loop& loop) {
  const auto first = static_cast<std::uint32_t>(solid.positions.size());
  for (const Vertex& vertex : loop) {
    solid.positions.emplace_back(vertex.position);
    solid.normals.emplace_back(vertex.normal);
  }
  return first;
}

/// Leaves out a triangle that has collapsed, as half of them do where a surface meets its axis.
void addTriangle(Solid& solid, std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  const std::vector<glm::vec3>& positions = solid.positions;
  if (positions[a] == positions[b] || positions[b] == positions[c] || positions[c] == positions[a]) return;
  solid.indices.insert(solid.indices.end(), {a, b, c});
}

void addFace(Solid& solid, const std::vector<Point>& corners) {
  const Point normal = glm::normalize(glm::cross(corners[1] - corners[0], corners[2] - corners[0]));
  Loop loop;
  for (const Point& corner : corners) loop.push_back({corner, normal});
  const std::uint32_t first = addVertices(solid, loop);
  for (std::uint32_t i = 2; i < corners.size(); ++i) addTriangle(solid, first, first + i - 1, first + i);
}

/// Joins each loop to the next. The surface faces outward where the loops advance along the axis that they turn about.
void addSkin(Solid& solid, const std::vector<Loop>& loops) {
  const auto sides = static_cast<std::uint32_t>(loops.front().size());
  std::uint32_t lower = addVertices(solid, loops.front());
  for (std::size_t level = 1; level < loops.size(); ++level) {
    const std::uint32_t upper = addVertices(solid, loops[level]);
    for (std::uint32_t i = 0; i < sides; ++i) {
      const std::uint32_t next = (i + 1) % sides;
      addTriangle(solid, lower + i, lower + next, upper + next);
      addTriangle(solid, lower + i, upper + next, upper + i);
    }
    lower = upper;
  }
}

/// `point` and `normal` are (radius, z).
Loop circle(const glm::dvec2& point, const glm::dvec2& normal, int sides, const Placement& placement = Placement(1)) {
  Loop loop;
  for (int side = 0; side < sides; ++side) {
    const Point out = polar(1, 360.0 * side / sides);
    loop.push_back({placement * glm::dvec4(out * point.x + kUp * point.y, 1),
                    placement * glm::dvec4(out * normal.x + kUp * normal.y, 0)});
  }
  return loop;
}

glm::dvec2 edgeNormal(const Outline& outline, std::size_t edge) {
  const glm::dvec2 step = outline[(edge + 1) % outline.size()] - outline[edge % outline.size()];
  return glm::normalize(glm::dvec2(step.y, -step.x));
}

glm::dvec2 blendedUnlessCreased(const glm::dvec2& own, const glm::dvec2& neighbour) {
  constexpr double kCreaseCosine = 0.8;
  return glm::dot(own, neighbour) > kCreaseCosine ? glm::normalize(own + neighbour) : own;
}

}  // namespace

Placement at(const Point& origin, double degrees) {
  const Point x = polar(1, degrees);
  return {{x, 0}, {-x.y, x.x, 0, 0}, {kUp, 0}, {origin, 1}};
}

Placement along(const Point& origin, const Point& direction, const Point& up) {
  const Point z = glm::normalize(direction);
  const Point side = glm::cross(up, z);
  const Point x = glm::normalize(glm::length(side) > 1e-6 ? side : glm::cross(kNorth, z));
  return {{x, 0}, {glm::cross(z, x), 0}, {z, 0}, {origin, 1}};
}

Point polar(double radius, double degrees, double z) {
  return {radius * std::cos(glm::radians(degrees)), radius * std::sin(glm::radians(degrees)), z};
}

std::vector<double> divide(double first, double last, int steps) {
  std::vector<double> values;
  for (int step = 0; step <= steps; ++step) values.push_back(std::lerp(first, last, static_cast<double>(step) / steps));
  return values;
}

std::vector<double> spaced(double first, double last, double pitch) {
  return divide(first, last, std::max(1, static_cast<int>(std::ceil(std::abs(last - first) / pitch - 1e-6))));
}

Solid& Solid::add(const Solid& other, const Placement& placement) {
  const auto first = static_cast<std::uint32_t>(positions.size());
  const glm::dmat3 turn(placement);
  for (const glm::vec3& position : other.positions) positions.emplace_back(placement * glm::dvec4(position, 1));
  for (const glm::vec3& normal : other.normals) normals.emplace_back(turn * Point(normal));
  for (const std::uint32_t index : other.indices) indices.push_back(first + index);
  return *this;
}

Solid prism(const Outline& outline, double bottom, double top) {
  Solid solid;
  std::vector<Point> base;
  std::vector<Point> lid;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const glm::dvec2& from = outline[i];
    const glm::dvec2& to = outline[(i + 1) % outline.size()];
    addFace(solid, {Point(from, bottom), Point(to, bottom), Point(to, top), Point(from, top)});
    base.emplace_back(outline[outline.size() - 1 - i], bottom);
    lid.emplace_back(from, top);
  }
  addFace(solid, base);
  addFace(solid, lid);
  return solid;
}

Solid box(const Point& min, const Point& max) {
  return prism({{min.x, min.y}, {max.x, min.y}, {max.x, max.y}, {min.x, max.y}}, min.z, max.z);
}

Solid bar(const Point& from, const Point& to, double width, double height) {
  return Solid().add(box({-width / 2, -height / 2, 0}, {width / 2, height / 2, glm::distance(from, to)}),
                     along(from, to - from));
}

Solid lathe(const Outline& outline, int sides) {
  Solid solid;
  const std::size_t count = outline.size();
  for (std::size_t edge = 0; edge < count; ++edge) {
    const glm::dvec2 normal = edgeNormal(outline, edge);
    const glm::dvec2& from = outline[edge];
    const glm::dvec2& to = outline[(edge + 1) % count];
    if (from.x == 0 && to.x == 0) continue;
    addSkin(solid, {circle(from, blendedUnlessCreased(normal, edgeNormal(outline, edge + count - 1)), sides),
                    circle(to, blendedUnlessCreased(normal, edgeNormal(outline, edge + 1)), sides)});
  }
  return solid;
}

int sidesFor(double radius) { return 4 * std::clamp(static_cast<int>(std::ceil(12 * std::sqrt(radius))), 2, 24); }

Solid rod(const Point& from, const Point& to, double radius) {
  return Solid().add(ring(0, radius, 0, glm::distance(from, to)), along(from, to - from));
}

Solid ring(double inner, double outer, double bottom, double top) {
  return lathe({{inner, bottom}, {outer, bottom}, {outer, top}, {inner, top}}, sidesFor(outer));
}

Solid capsule(double radius, double bottom, double top, double headDepth) {
  const int sides = sidesFor(radius);
  Outline outline{{0, bottom - headDepth}};
  const auto addArc = [&](double z, int firstStep, int lastStep) {
    for (int step = firstStep; step <= lastStep; ++step) {
      const Point unit = polar(1, 360.0 * step / sides);
      outline.emplace_back(radius * unit.x, z + headDepth * unit.y);
    }
  };
  addArc(bottom, 1 - sides / 4, 0);
  addArc(top, top > bottom ? 0 : 1, sides / 4 - 1);
  outline.emplace_back(0, top + headDepth);
  return lathe(outline, sides);
}

Solid bend(double bendRadius, double degrees, double inner, double outer) {
  const int sides = sidesFor(outer);
  std::vector<Placement> sections;
  for (const double angle : spaced(0, degrees, 360.0 / sidesFor(bendRadius))) {
    sections.push_back(along(polar(bendRadius, angle), polar(1, angle + 90)));
  }
  const auto wall = [&](double radius, double facing) {
    std::vector<Loop> loops;
    loops.reserve(sections.size());
    for (const Placement& section : sections) loops.push_back(circle({radius, 0}, {facing, 0}, sides, section));
    if (facing < 0) std::ranges::reverse(loops);
    return loops;
  };
  const auto end = [&](const Placement& section, double fromRadius, double toRadius, double facing) {
    return std::vector{circle({fromRadius, 0}, {0, facing}, sides, section),
                       circle({toRadius, 0}, {0, facing}, sides, section)};
  };
  Solid solid;
  addSkin(solid, end(sections.front(), inner, outer, -1));
  addSkin(solid, wall(outer, 1));
  addSkin(solid, end(sections.back(), outer, inner, 1));
  if (inner > 0) addSkin(solid, wall(inner, -1));
  return solid;
}

}  // namespace gangway::demo
