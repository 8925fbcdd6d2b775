#include "demo/kit/pipework.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "demo/kit/palette.h"

namespace gangway::demo {
namespace {

constexpr double kBoreShare = 0.9;
constexpr double kLongestSpool = 12;

/// Lets lengths that differ only by rounding share a shape.
double toMicrometre(double metres) { return std::round(metres * 1e6) / 1e6; }

double valveHalfLength(double radius) { return 0.1 + radius * 1.2; }

Solid handwheel(double radius) {
  Solid wheel = bend(radius, 360, 0, radius * 0.09);
  for (const double degrees : divide(0, 288, 4)) wheel.add(rod({0, 0, 0}, polar(radius, degrees), radius * 0.055));
  return wheel.add(ring(0, radius * 0.18, -0.02, 0.03));
}

/// The flow is along Z and the stem along Y.
Shape gateValve(double radius, Colour flangeColour) {
  const double half = valveHalfLength(radius);
  const double bonnet = radius * 2 + 0.06;
  const double wheel = radius * 4.2 + 0.22;
  Shape valve(kDarkMetal, lathe({{0, -half},
                                 {radius, -half},
                                 {radius * 1.05, -half * 0.6},
                                 {radius * 1.35, -half * 0.25},
                                 {radius * 1.35, half * 0.25},
                                 {radius * 1.05, half * 0.6},
                                 {radius, half},
                                 {0, half}},
                                sidesFor(radius)));
  for (const double z : {-half, half}) valve.add(flangedJoint(radius, flangeColour), at(kUp * z));
  Shape top(kDarkMetal, capsule(radius * 0.8, radius, bonnet + radius * 0.4, radius * 0.5));
  top.add(flangedJoint(radius * 0.75, kDarkMetal), at(kUp * bonnet));
  for (const double side : {-1, 1}) {
    top.add(kDarkMetal, bar({side * radius * 0.6, 0, bonnet}, {side * 0.025, 0, wheel - 0.02}, 0.03, 0.025));
  }
  top.add(kCladding, ring(0, 0.012, bonnet, wheel + radius));
  top.add(kRed, handwheel(0.08 + radius * 1.1), at(kUp * wheel));
  return valve.add(top, along({0, 0, 0}, kNorth));
}

void addSpools(const Group& group, const Line& line, const Point& from, const Point& to) {
  const double length = glm::distance(from, to);
  if (length < 0.001) return;
  const int count = static_cast<int>(std::ceil(length / kLongestSpool));
  const Shape spool(line.service.colour, ring(line.radius * kBoreShare, line.radius, 0, toMicrometre(length / count)));
  for (int i = 0; i < count; ++i) {
    group.add("Spool", spool, along(glm::mix(from, to, static_cast<double>(i) / count), to - from));
  }
}

/// Spools, and any of the line's valves that lie between the two points.
void addStraight(const Group& group, const Line& line, Point from, const Point& to) {
  const auto isBetween = [&](const Point& point) {
    return glm::distance(from, point) + glm::distance(point, to) < glm::distance(from, to) + 1e-6;
  };
  for (const Point& centre : line.valves) {
    if (!isBetween(centre)) continue;
    const Point flow = glm::normalize(to - from);
    const Point half = flow * valveHalfLength(line.radius);
    addSpools(group, line, from, centre - half);
    group.addNamed(group.nextTag("HV"), gateValve(line.radius, line.service.colour),
                   along(centre, flow, std::abs(flow.z) > 0.5 ? -kNorth : kUp), {{"Type", "Gate valve"}});
    from = centre + half;
  }
  addSpools(group, line, from, to);
}

}  // namespace

void addLine(const Group& group, const Line& line) {
  const std::vector<Point>& route = line.route;
  const Group parts = group.group(group.nextTag(std::string(line.service.code)),
                                  {{"Service", std::string(line.service.name)},
                                   {"Outside diameter", fmt::format("{:.0f} mm", line.radius * 2000)}});
  parts.add("Flange", flangedJoint(line.radius, line.service.colour), along(route[0], route[1] - route[0]));
  Point start = route.front();
  for (std::size_t i = 1; i + 1 < route.size(); ++i) {
    const Point in = route[i] - route[i - 1];
    const Point out = route[i + 1] - route[i];
    const Point before = glm::normalize(in);
    const Point after = glm::normalize(out);
    const double radians = std::acos(glm::dot(before, after));
    // A long-radius elbow, or a tighter one where a leg is short.
    const double setback =
        std::min({3 * line.radius * std::tan(radians / 2), glm::length(in) / 2, glm::length(out) / 2});
    const double bendRadius = toMicrometre(setback / std::tan(radians / 2));
    const Point entry = route[i] - before * setback;
    const Point axis = glm::normalize(glm::cross(before, after));
    addStraight(parts, line, start, entry);
    const Solid elbow = bend(bendRadius, toMicrometre(glm::degrees(radians)), line.radius * kBoreShare, line.radius);
    parts.add("Elbow", {line.service.colour, elbow},
              along(entry + glm::cross(axis, before) * bendRadius, axis, before));
    start = route[i] + after * setback;
  }
  addStraight(parts, line, start, route.back());
}

Shape flangedJoint(double radius, Colour colour) {
  const double rim = std::min(0.04 + radius * 0.3, 0.11);
  const double thickness = rim * 0.45;
  Shape joint(colour, ring(radius * kBoreShare, radius + rim, -thickness, -0.002));
  joint.add(colour, ring(radius * kBoreShare, radius + rim, 0.002, thickness));
  const double head = rim * 0.24;
  const Solid bolt =
      lathe({{0, -thickness - head}, {head, -thickness - head}, {head, thickness + head}, {0, thickness + head}}, 6);
  const int bolts = 4 * static_cast<int>(std::ceil(1 + radius * 9));
  for (int i = 0; i < bolts; ++i) joint.add(kDarkMetal, bolt, at(polar(radius + rim * 0.6, 360 * (i + 0.5) / bolts)));
  return joint;
}

Shape manway(double radius, double length, Colour colour) {
  return Shape(colour, ring(0, radius, 0, length + 0.06)).add(flangedJoint(radius, colour), at(kUp * length));
}

}  // namespace gangway::demo
