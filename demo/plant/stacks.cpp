#include <cmath>

#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"
#include "demo/plant/pipe_rack.h"

namespace gangway::demo {
namespace {

/// A tapered chimney with warning bands at the top.
Shape bandedStack(double bottom, double top, double bottomRadius, double topRadius) {
  constexpr double kBand = 3;
  const auto radiusAt = [&](double z) { return std::lerp(bottomRadius, topRadius, (z - bottom) / (top - bottom)); };
  Shape stack;
  const auto addCourse = [&](Colour colour, double low, double high) {
    const Outline wall{
        {radiusAt(low) - 0.1, low}, {radiusAt(low), low}, {radiusAt(high), high}, {radiusAt(high) - 0.1, high}};
    stack.add(colour, lathe(wall, sidesFor(bottomRadius)));
  };
  addCourse(kGalvanised, bottom, top - 5 * kBand);
  for (int band = 0; band < 5; ++band)
    addCourse(band % 2 == 0 ? kRed : kWhite, top - (band + 1) * kBand, top - band * kBand);
  return stack.add(kBlack, ring(topRadius - 0.12, topRadius + 0.08, top, top + 0.4));
}

void addFirebox(const Area& item, double radius) {
  Shape firebox(kCream, lathe({{0, 2.4}, {radius, 2.4}, {radius, 14}, {1.8, 16}, {0, 16}}, sidesFor(radius)));
  firebox.add(kCream, box({-2.6, -1.9, 15}, {2.6, 1.9, 20}));
  firebox.add(kCream, lathe({{0, 20}, {1.8, 20}, {1.15, 22}, {0, 22}}, 48));
  item.equipment.add("Firebox", firebox);
  for (const double degrees : divide(15, 345, 11)) {
    addStanchion(item.structure, polar(radius + 0.12, degrees), 14, 0.26);
    item.equipment.add("Burner", manway(0.3, 0.7, kRed), along(polar(radius * 0.6, degrees, 2.4), -kUp));
  }
  for (const double z : {5.5, 11.0, 13.9}) {
    item.structure.add("Ring stiffener", {kSteelBlue, ring(radius - 0.02, radius + 0.16, 0, 0.16)}, at(kUp * z));
  }
  for (const double x : divide(-2.6, 2.6, 4)) {
    for (const double y : {-1.96, 1.96}) addMember(item.structure, "Buckstay", {x, y, 15}, {x, y, 20}, 0.16);
  }
}

/// A lattice tower of three legs.
void addDerrick(const Group& steel, double height) {
  const auto node = [&](double degrees, double z) { return polar(std::lerp(5.0, 1.3, z / height), degrees, z); };
  const std::vector<double> levels = spaced(0, height, 4.5);
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const double low = levels[i - 1];
    const double high = levels[i];
    Solid face = rod(node(0, low), node(0, high), 0.15);
    face.add(rod(node(0, high), node(120, high), 0.08));
    face.add(rod(node(0, low), node(120, high), 0.06)).add(rod(node(120, low), node(0, high), 0.06));
    for (const double degrees : {0, 120, 240}) {
      steel.add("Lattice", {(i + 1) / 2 % 2 == 0 ? kWhite : kRed, face}, at({0, 0, 0}, degrees));
    }
  }
  for (const double degrees : {0, 120, 240}) {
    steel.add("Base", {kConcrete, box({-0.7, -0.7, -0.2}, {0.7, 0.7, 0.4})}, at(node(degrees, 0), degrees));
  }
}

}  // namespace

void addHeater(const Area& area) {
  constexpr double kRadius = 4;
  const Point foot{-69, 10, 0};
  const Area item = area.item("F-101", "Fired heater", foot);
  addFirebox(item, kRadius);
  item.equipment.add("Stack", bandedStack(22, 44, 1.15, 0.95));
  double below = 0;
  for (const double z : {7.0, 13.5}) {
    addRoundPlatform(item.structure, {kRadius + 0.3, 0, 360}, 1.2, z);
    addLadder(item.structure, at(polar(kRadius + 1.6, -20 - z * 2, below), -20 - z * 2), z - below);
    below = z;
  }
  addRoundPlatform(item.structure, {1.2, 0, 360}, 1, 27);
  addLadder(item.structure, at({2.3, 0, 20}), 7);
  for (const double x : {-1.5, -0.5, 0.5, 1.5}) {
    addBranch(item.piping, {kFeed, 0.14, {foot + Point(x, -2, 18), foot + Point(x, -6.4, 18)}});
  }
  addBranch(item.piping, {kFuelGas,
                          0.1,
                          {foot + Point(2.2, -2, 1.3), foot + Point(2.2, -8, 1.3)},
                          {foot + Point(2.2, -5.2, 1.3), foot + Point(2.2, -6.6, 1.3)}});
}

void addFlare(const Area& area) {
  constexpr double kHeight = 54;
  const Point foot{-80, 50, 0};
  const Area item = area.item("FL-501", "Flare", foot);
  addDerrick(item.structure, kHeight);
  addRoundPlatform(item.structure, {0.6, 0, 360}, 1.4, kHeight);
  item.equipment.add("Seal drum", {kCladding, capsule(1.4, 0, 4.5, 0.7)});
  item.equipment.add("Riser", {kGalvanised, ring(0.42, 0.46, 4.5, kHeight + 3)});
  item.equipment.add("Tip", {kBlack, ring(0.44, 0.66, kHeight + 3, kHeight + 5)});
  addBranch(item.piping, {kRelief, 0.28, {foot + Point(1.5, 0, 3), foot + Point(3.6, 0, 3)}});
  for (const double y : {8.0, 20.0, 33.0, 42.0}) {
    addStanchion(item.structure, Point(3.6, y - foot.y, 0), kRackTop + 2.1, 0.3);
  }
}

}  // namespace gangway::demo
