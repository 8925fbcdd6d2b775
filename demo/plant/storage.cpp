#include <fmt/core.h>

#include <glm/trigonometric.hpp>

#include "demo/kit/lettering.h"
#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"
#include "demo/plant/pipe_rack.h"

namespace gangway::demo {
namespace {

/// Tags face the gate, between two of a sphere's legs.
constexpr double kTagDegrees = -54;

void addTank(const Area& area, const std::string& tag, const Point& foot, double radius, double height, Colour band) {
  const Area item = area.item(tag, "Cone roof tank", foot);
  const double apex = height + radius * 0.16;
  item.civil.add("Foundation", {kConcrete, ring(0, radius + 0.5, -0.2, 0.3)});
  Shape shell(kWhite, ring(radius - 0.03, radius, 0.3, height - 2));
  shell.add(band, ring(radius - 0.03, radius, height - 2, height - 0.8));
  shell.add(kWhite, ring(radius - 0.03, radius, height - 0.8, height));
  for (const double z : spaced(0.3, height - 2, 2.4))
    shell.add(kCladding, ring(radius - 0.01, radius + 0.03, z, z + 0.05));
  item.equipment.add("Shell", shell, Placement(1), {{"Diameter", fmt::format("{:.0f} m", 2 * radius)}});
  Shape roof(kCladding, lathe({{0, height},
                               {radius + 0.1, height},
                               {radius + 0.1, height + 0.1},
                               {0.4, apex},
                               {0.4, apex + 0.5},
                               {0, apex + 0.5}},
                              sidesFor(radius)));
  for (const double degrees : divide(0, 345, 23)) {
    roof.add(kGalvanised, bar(polar(0.5, degrees, apex), polar(radius, degrees, height + 0.11), 0.07, 0.07));
  }
  item.equipment.add("Roof", roof);
  item.equipment.add("Tag", {kDarkMetal, curvedLettering(tag, 1.9, radius)}, at(kUp * (height - 5.2), kTagDegrees));
  item.equipment.add("Manway", manway(0.35, 0.5, kGalvanised), along(polar(radius - 0.1, -50, 1.2), polar(1, -50)));
  const double stairDegrees = glm::degrees(height * 1.25 / radius);
  addWindingStair(item.structure, {radius + 0.05, -95 - stairDegrees, -95}, height);
  addHandrail(item.structure, Arc{radius, -92, 260}.points(height + 0.1, height + 0.1));
  for (const double side : {-1, 1}) {
    const Point nozzle = foot + Point(side * 0.6, -radius - 0.15, 1);
    const double y = 35.6 + side * 0.4;
    addLine(
        item.piping,
        {side < 0 ? kProduct : kFeed, 0.18, {nozzle, {nozzle.x, y, 1}, {nozzle.x, y, 0.45}}, {nozzle - kNorth * 0.9}});
  }
}

void addBund(const Group& civil, const glm::dvec2& min, const glm::dvec2& max) {
  constexpr double kThickness = 0.4;
  constexpr double kHeight = 1.4;
  for (const double y : {min.y, max.y - kThickness}) {
    civil.add("Bund wall", {kConcrete, box({min.x, y, -0.2}, {max.x, y + kThickness, kHeight})});
  }
  for (const double x : {min.x - kThickness, max.x}) {
    civil.add("Bund wall", {kConcrete, box({x, min.y, -0.2}, {x + kThickness, max.y, kHeight})});
  }
}

/// The two lines that serve the tanks: along sleepers, then over the road on a bridge to the main rack.
void addTankHeaders(const Area& item) {
  constexpr double kBridgeX = 16;
  for (const double side : {-1, 1}) {
    const double y = 35.6 + side * 0.4;
    const Service& service = side < 0 ? kProduct : kFeed;
    addLine(item.piping, {service, 0.2, {{-53, y, 0.45}, {75, y, 0.45}}});
    addBranch(
        item.piping,
        {service,
         0.18,
         {{kBridgeX + side * 0.4, y, 0.75}, {kBridgeX + side * 0.4, y, 2.4}, {kBridgeX + side * 0.4, 34.4, 2.4}}});
  }
  for (const double x : spaced(-52, 74, 6)) {
    item.civil.add("Sleeper", {kConcrete, box({-0.15, -0.9, -0.2}, {0.15, 0.9, 0.25})}, at({x, 35.6, 0}));
  }
  for (const double y : {5.0, 13.0, 22.0, 32.4}) {
    for (const double side : {-1, 1}) addStanchion(item.structure, {kBridgeX + side, y, 0}, 6.6, 0.22);
    addBeam(item.structure, {kBridgeX - 1, y, 6.6}, {kBridgeX + 1, y, 6.6}, 0.22);
  }
}

void addSphere(const Area& area, const std::string& tag, const Point& foot) {
  constexpr double kRadius = 6.8;
  constexpr double kCentre = kRadius + 2.4;
  constexpr double kTop = kCentre + kRadius;
  constexpr double kLegCircle = kRadius - 0.15;
  const Area item = area.item(tag, "Pressure sphere", foot);
  item.equipment.add("Shell", {kWhite, capsule(kRadius, kCentre, kCentre, kRadius)}, Placement(1),
                     {{"Diameter", "13.6 m"}});
  item.equipment.add("Tag", {kDarkMetal, curvedLettering(tag, 0.9, kRadius)}, at(kUp * (kCentre - 0.3), kTagDegrees));
  Shape leg(kCladding, capsule(0.3, 0.4, kCentre - 0.3, 0.3));
  leg.add(kConcrete, box({-0.6, -0.6, -0.2}, {0.6, 0.6, 0.45}));
  Solid ties = rod(polar(kLegCircle, 0, 0.7), polar(kLegCircle, 36, kCentre - 3), 0.05);
  ties.add(rod(polar(kLegCircle, 36, 0.7), polar(kLegCircle, 0, kCentre - 3), 0.05));
  for (const double degrees : divide(0, 324, 9)) {
    item.structure.add("Leg", leg, at(polar(kLegCircle, degrees), degrees));
    item.structure.add("Ties", {kSteelBlue, ties}, at({0, 0, 0}, degrees));
  }
  for (const double latitude : {25, 52}) {
    const Point onShell = polar(kRadius + 0.35, latitude);
    item.piping.add("Deluge ring", {kRed, bend(onShell.x, 360, 0, 0.06)}, at(foot + kUp * (kCentre + onShell.y)));
  }
  addRoundPlatform(item.structure, {0.7, 20, 340}, 1.4, kTop + 0.2);
  const Point crown = foot + kUp * (kTop + 0.1);
  addBranch(item.piping,
            {kRelief, 0.13, {crown, crown + kUp * 2.0, crown + Point(0, -kRadius - 0.8, 2)}, {crown + kUp * 0.8}});
  const Point outlet = foot + kUp * (kCentre - kRadius - 0.1);
  const Point low = foot + kUp * 1.0;
  addBranch(item.piping, {kProduct, 0.16, {outlet, low, low + Point(0.8, -8.6, 0)}, {low + Point(0.4, -4.3, 0)}});
}

}  // namespace

void addTanks(const Area& area) {
  const Area bund = area.item("TF-01", "Tank farm", {0, 0, 0});
  addBund(bund.civil, {-66, 33.4}, {88, 63});
  addTankHeaders(bund);
  addTank(area, "T-201", {-51, 50, 0}, 10, 15, kTeal);
  addTank(area, "T-202", {-23, 50, 0}, 10, 15, kTeal);
  addTank(area, "T-203", {4, 50, 0}, 10, 15, kTeal);
  addTank(area, "T-204", {38, 50, 0}, 11, 17, kOrange);
  addTank(area, "T-205", {70, 50, 0}, 11, 17, kOrange);
}

void addSpheres(const Area& area) {
  constexpr double kWalkway = 16.2;
  addSphere(area, "V-301", {38.5, 11, 0});
  addSphere(area, "V-302", {55.5, 11, 0});
  addSphere(area, "V-303", {72.5, 11, 0});
  const Group steel = area.item("ST-02", "Sphere access", {0, 11, 0}).structure;
  for (const auto& [west, east] : {std::pair{40.5, 53.5}, {57.5, 70.5}, {74.5, 80.6}}) {
    addGrating(steel, {west, -0.6, kWalkway}, {east - west, 1.2});
    for (const double y : {-0.6, 0.6}) {
      addBeam(steel, {west, y, kWalkway}, {east, y, kWalkway}, 0.35);
      addHandrail(steel, {{west, y, kWalkway}, {east, y, kWalkway}});
    }
  }
  addStairTower(steel, {80.6, -0.65, 0}, 4, kWalkway / 4);
}

}  // namespace gangway::demo
