#include <fmt/core.h>

#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"
#include "demo/plant/pipe_rack.h"

namespace gangway::demo {
namespace {

/// A fan in its ring, standing on z = 0.
Shape fan(double radius, double height, Colour ringColour) {
  const Outline cowl{{radius * 1.06, 0},      {radius * 1.1, 0},       {radius * 1.02, height * 0.5},
                     {radius * 1.07, height}, {radius * 1.03, height}, {radius * 0.99, height * 0.5}};
  Shape shape(ringColour, lathe(cowl, sidesFor(radius)));
  shape.add(kBlack, ring(0, radius * 1.05, 0, 0.08));
  shape.add(kOrange, capsule(radius * 0.14, 0.1, height * 0.6, 0.12));
  const Solid blade = box({-radius * 0.1, -0.012, radius * 0.1}, {radius * 0.1, 0.012, radius * 0.95});
  for (const double degrees : divide(0, 300, 5)) {
    shape.add(kCladding, blade, along(kUp * (height * 0.55), polar(1, degrees), polar(0.3, degrees + 90, 1)));
  }
  return shape;
}

/// One bay of finned tubes with its two fans, on legs above the rack.
void addAirCooler(const Area& area, const std::string& tag, double x) {
  constexpr double kDeck = 12.4;
  constexpr double kCoolerHalfLength = 5;
  const Point foot{x, (kRackSouth + kRackNorth) / 2, kDeck};
  const Area item = area.item(tag, "Air cooler", foot);
  Solid tubes;
  for (const double across : spaced(-2.7, 2.7, 0.09)) {
    for (const double z : {0.15, 0.3, 0.45})
      tubes.add(rod({across, -kCoolerHalfLength, z}, {across, kCoolerHalfLength, z}, 0.028));
  }
  item.equipment.add("Tube bundle", {kGalvanised, tubes});
  item.equipment.add("Plenum", {kCladding, box({-2.88, -4.85, 0.6}, {2.88, 4.85, 1.5})});
  for (const double side : {-1, 1}) {
    const double y = side * (kCoolerHalfLength + 0.1);
    item.equipment.add("Header box", {kTeal, box({-2.85, -0.2, 0}, {2.85, 0.2, 0.65})}, at(kNorth * y));
    item.equipment.add("Fan", fan(2.05, 0.9, kWhite), at({0, side * 2.4, 1.5}, x * 7));
    addBeam(item.structure, {-3, side * 4, 0}, {3, side * 4, 0}, 0.3);
    addBeam(item.structure, {side * 2.85, -6.4, 0}, {side * 2.85, 6.4, 0}, 0.26);
    for (const double legX : {-2.85, 2.85}) {
      addMember(item.structure, "Leg", {legX, side * 4, kRackTop - kDeck}, {legX, side * 4, 0}, 0.24);
    }
    addGrating(item.structure, {-3, side * 5.9 - 0.5, 0}, {6, 1});
    addHandrail(item.structure, {{-3, side * 6.4, 0}, {3, side * 6.4, 0}});
  }
  const Point inlet = foot + Point(0.4, -kCoolerHalfLength - 0.1, 0.75);
  addBranch(item.piping, {kVapour, 0.14, {inlet, inlet + kUp * 1.7, inlet + Point(0, -1.8, 1.7)}, {inlet + kUp * 0.6}});
}

Shape towerCell(double half, double height) {
  Shape cell(kCream, box({-half, -half, 4}, {half, half, height}));
  cell.add(kDarkMetal, box({0.5 - half, 0.5 - half, 0}, {half - 0.5, half - 0.5, 4}));
  for (const double degrees : {0, 90, 180, 270}) {
    const Placement face = at({0, 0, 0}, degrees);
    for (const double z : spaced(1.2, 3.8, 0.38)) {
      cell.add(kGalvanised, bar({0, 0.35 - half, z - 0.12}, {0, -half, z + 0.12}, 2 * half - 0.3, 0.025), face);
    }
    for (const double x : spaced(-half + 0.4, half - 0.4, 0.6)) {
      cell.add(kCream, box({x - 0.07, -half - 0.06, 4.1}, {x + 0.07, 0.01 - half, height - 0.1}), face);
    }
    cell.add(kConcrete, box({-half - 0.05, -half - 0.05, 0}, {0.3 - half, 0.3 - half, 4}), face);
  }
  return cell;
}

}  // namespace

void addAirCoolers(const Area& area) {
  int number = 101;
  for (const double x : spaced(-57, -15, kRackBay)) addAirCooler(area, fmt::format("EA-{}", number++), x);
}

void addCoolingTower(const Area& area) {
  constexpr double kHalf = 4;
  constexpr double kHeight = 8;
  const Point foot{43, -25, 0};
  const Area item = area.item("CT-401", "Cooling tower", foot);
  const std::vector<Point> rim{{-12.4, -7, 0.3}, {12.4, -7, 0.3}, {12.4, 4.6, 0.3}, {-12.4, 4.6, 0.3}};
  for (std::size_t i = 0; i < rim.size(); ++i) {
    item.civil.add("Basin wall", {kConcrete, bar(rim[i], rim[(i + 1) % rim.size()], 0.3, 1)});
  }
  item.civil.add("Water", {kWater, box({-12.2, -6.8, 0.05}, {12.2, 4.4, 0.6})});
  for (const double x : {-2 * kHalf, 0.0, 2 * kHalf}) {
    item.equipment.add("Cell", towerCell(kHalf - 0.01, kHeight), at(kEast * x));
    item.equipment.add("Fan", fan(2.8, 2.4, kTeal), at({x, 0, kHeight}, x * 5));
    const Point inlet = foot + Point(x + 0.9, kHalf + 0.1, 4.8);
    addBranch(item.piping, {kCoolingWater, 0.22, {inlet, inlet + kNorth * 3.0}, {inlet + kNorth * 1.2}});
  }
  addHandrail(item.structure, {{11.9, -3.9, kHeight},
                               {-11.9, -3.9, kHeight},
                               {-11.9, 3.9, kHeight},
                               {11.9, 3.9, kHeight},
                               {11.9, -2.6, kHeight}});
  addStairTower(item.structure, {12.8, -3.9, 0}, 2, kHeight / 2);
  addGrating(item.structure, {12, -3.9, kHeight}, {0.8, 1.3});
}

}  // namespace gangway::demo
