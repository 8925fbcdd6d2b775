#include "demo/plant/pipe_rack.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"

namespace gangway::demo {
namespace {

constexpr double kWest = -78;
constexpr double kEastEnd = 78;
constexpr double kLowerTier = 5.5;
/// The frame that would stand in the road is left out.
constexpr double kRoadX = 24;

struct Header {
  Service service;
  double radius;
  double y;
  double tier;
  /// Its place among the nested expansion loops, from 1 for the innermost. 0 if it runs cold, and has none.
  int loop = 0;

  [[nodiscard]] double z() const { return tier + radius; }
};

constexpr std::array<Header, 19> kHeaders{{{kCoolingWater, 0.3, -9.2, kLowerTier},
                                           {kCoolingWater, 0.3, -8.4, kLowerTier},
                                           {kReflux, 0.18, -7.6, kLowerTier},
                                           {kProduct, 0.2, -7.0, kLowerTier},
                                           {kCaustic, 0.08, -6.5, kLowerTier},
                                           {kFeed, 0.22, -5.9, kLowerTier},
                                           {kAir, 0.06, -5.4, kLowerTier},
                                           {kProduct, 0.12, -5.0, kLowerTier},
                                           {kFuelGas, 0.14, -4.4, kLowerTier},
                                           {kFireWater, 0.16, -3.7, kLowerTier},
                                           {kAir, 0.1, -3.0, kLowerTier},
                                           {kSteam, 0.24, -9.2, kRackTop, 1},
                                           {kProduct, 0.16, -8.5, kRackTop, 2},
                                           {kSteam, 0.2, -7.8, kRackTop, 3},
                                           {kReflux, 0.14, -7.1, kRackTop, 4},
                                           {kFuelGas, 0.1, -6.5, kRackTop},
                                           {kVapour, 0.38, -5.7, kRackTop},
                                           {kRelief, 0.3, -4.7, kRackTop},
                                           {kFireWater, 0.1, -4.0, kRackTop}}};
constexpr std::array<double, 2> kLoopX{-3, 51};

void addFrames(const Group& steel) {
  double previous = kWest;
  int bay = 0;
  for (const double x : spaced(kWest, kEastEnd, kRackBay)) {
    if (x == kRoadX) continue;
    for (const double y : {kRackSouth, kRackNorth}) {
      addStanchion(steel, {x, y, 0}, kRackTop, 0.36);
      if (x == kWest) continue;
      for (const double z : {kLowerTier, kRackTop}) addBeam(steel, {previous, y, z}, {x, y, z}, 0.28);
      if (bay % 6 == 1) addBracing(steel, {previous, y, 0}, {x, y, 0}, kLowerTier);
      if (x - previous > 1.5 * kRackBay) addBracing(steel, {previous, y, 5}, {x, y, 5}, kRackTop - 5);
    }
    for (const double z : {kLowerTier, kRackTop}) addBeam(steel, {x, kRackSouth, z}, {x, kRackNorth, z}, 0.4);
    previous = x;
    ++bay;
  }
}

void addLoopSupport(const Group& steel, double x) {
  constexpr double kY = kRackSouth - 2.2;
  constexpr double kTop = kRackTop + 1.2;
  for (const double side : {-4.6, 4.6}) addStanchion(steel, {x + side, kY, 0}, kTop, 0.25);
  addBeam(steel, {x - 4.6, kY, kTop}, {x + 4.6, kY, kTop}, 0.3);
}

/// A header comes out of the ground at one end of the rack, and returns to it at the other.
void addHeader(const Group& piping, const Header& header) {
  const double overhang = header.tier == kRackTop ? 3.2 : 1.6;
  const double y = header.y;
  const double z = header.z();
  std::vector<Point> route{{kWest - overhang, y, 0.1}, {kWest - overhang, y, z}};
  if (header.loop > 0) {
    const double half = 0.9 + 0.75 * header.loop;
    const double reach = kRackSouth - 2.6 - 0.75 * header.loop;
    const double raised = z + 1.2;
    for (const double x : kLoopX) {
      route.insert(route.end(), {{x - half, y, z},
                                 {x - half, y, raised},
                                 {x - half, reach, raised},
                                 {x + half, reach, raised},
                                 {x + half, y, raised},
                                 {x + half, y, z}});
    }
  }
  route.insert(route.end(), {{kEastEnd + overhang, y, z}, {kEastEnd + overhang, y, -0.2}});
  addLine(piping, {header.service, header.radius, route, {{kWest + 3, y, z}, {kEastEnd - 3, y, z}}});
}

void addWalkway(const Group& steel) {
  constexpr double kEdge = kRackNorth - 1.2;
  addGrating(steel, {kWest, kEdge, kRackTop}, {kEastEnd - kWest, 1.2});
  for (const double x : spaced(kWest, kEastEnd - kRackBay, kRackBay)) {
    for (const double y : {kEdge, kRackNorth}) addHandrail(steel, {{x, y, kRackTop}, {x + kRackBay, y, kRackTop}});
  }
  for (const double x : {kWest + 0.8, 17.2, kEastEnd - 0.8})
    addLadder(steel, at({x, kRackNorth + 0.3, 0}, 90), kRackTop);
}

}  // namespace

void addBranch(const Group& group, Line line) {
  const auto* header = std::ranges::find(kHeaders, line.service.code, [](const Header& h) { return h.service.code; });
  assert(header != kHeaders.end() && line.radius <= header->radius);
  const Point end = line.route.back();
  // Branches to the top tier clear the walkway's handrail.
  const double z = header->tier + (header->tier == kRackTop ? 2.4 : 1.3);
  line.route.insert(line.route.end(), {{end.x, end.y, z}, {end.x, header->y, z}, {end.x, header->y, header->z()}});
  addLine(group, line);
}

void addPipeRack(const Area& area) {
  const Area rack = area.item("PR-01", "Main pipe rack", {0, 0, 0});
  addFrames(rack.structure);
  for (const double x : kLoopX) addLoopSupport(rack.structure, x);
  addWalkway(rack.structure.group("Walkway"));
  for (const Header& header : kHeaders) addHeader(rack.piping, header);
}

}  // namespace gangway::demo
