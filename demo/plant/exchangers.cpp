#include <fmt/core.h>

#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"
#include "demo/plant/pipe_rack.h"

namespace gangway::demo {
namespace {

constexpr double kDeckHeight = 5;

/// Supports for a vessel that lies along Y, with its axis over the origin.
Solid saddles(double radius, double axisHeight, double halfSpan) {
  const Solid saddle = prism({{-radius * 0.75, 0},
                              {radius * 0.75, 0},
                              {radius * 0.85, axisHeight - radius * 0.5},
                              {-radius * 0.85, axisHeight - radius * 0.5}},
                             -0.15, 0.15);
  return Solid().add(saddle, along(kNorth * halfSpan, kNorth)).add(saddle, along(kNorth * -halfSpan, kNorth));
}

Solid tubeBundle(double radius, double halfLength) {
  const Solid tube = ring(0, 0.016, -halfLength, halfLength);
  Solid bundle;
  for (const double x : spaced(-radius, radius, 0.075)) {
    for (const double y : spaced(-radius, radius, 0.075)) {
      if (x * x + y * y < radius * radius) bundle.add(tube, at({x, y, 0}));
    }
  }
  return bundle;
}

/// A shell and tube exchanger that lies along Y, with its channel to the south. Its pipes leave northward to `riserY`.
void addExchanger(const Area& area, const std::string& tag, const Point& foot, Colour colour, double riserY) {
  constexpr double kRadius = 0.58;
  const Area item = area.item(tag, "Shell and tube exchanger", foot);
  const Placement axis = along(kUp * 1.25, kNorth);
  Shape shell(colour, capsule(kRadius, -3.2, 3, kRadius / 2));
  for (const double z : {-3.1, -2.2, 2.5}) shell.add(flangedJoint(kRadius, colour), at(kUp * z));
  item.equipment.add("Shell", shell, axis);
  item.equipment.add("Tube bundle", {kOrange, tubeBundle(kRadius * 0.85, 2.2)}, axis);
  item.equipment.add("Saddles", {kConcrete, saddles(kRadius, 1.25, 1.6)});
  // Each storey's risers stand a little to the side of those below.
  const double shift = foot.z * 0.07;
  const auto connect = [&](const Service& service, double y, double side) {
    const Point nozzle = foot + Point(0, y, 2);
    const Point turn = nozzle + Point(side * (0.55 + shift), 0, 1.5);
    item.equipment.add("Nozzle", {colour, rod({0, y, 1.5}, {0, y, 2}, 0.13)});
    addBranch(item.piping,
              {service, 0.12, {nozzle, nozzle + kUp * 1.5, turn, {turn.x, riserY, turn.z}}, {nozzle + kUp * 0.6}});
  };
  connect(kCoolingWater, -2.65, -1);
  connect(kProduct, 1.6, 1);
}

void addDrum(const Area& area, const std::string& tag, const std::string& description, const Point& foot, double radius,
             double halfLength) {
  const Area item = area.item(tag, description, foot);
  const double axis = radius + 0.9;
  Shape shell(kWhite, capsule(radius, -halfLength, halfLength, radius * 0.6));
  for (const double z : {-halfLength * 0.85, halfLength * 0.85})
    shell.add(kOrange, ring(radius - 0.02, radius + 0.03, z - 0.25, z + 0.25));
  shell.add(manway(0.3, radius * 0.6 + 0.25, kGalvanised), along(kUp * -halfLength, -kUp));
  item.equipment.add("Shell", shell, along(kUp * axis, kNorth));
  item.equipment.add("Saddles", {kConcrete, saddles(radius, axis, halfLength * 0.6)});
  const double deck = axis + radius + 0.1;
  addGrating(item.structure, {-0.8, -2, deck}, {radius + 1, 2.6});
  addHandrail(item.structure,
              {{radius + 0.2, -2, deck}, {-0.8, -2, deck}, {-0.8, 0.6, deck}, {radius + 0.2, 0.6, deck}});
  addLadder(item.structure, at({radius + 0.25, -0.7, 0}), deck);
  const Point nozzle = foot + Point(0, halfLength * 0.6, deck);
  addBranch(item.piping, {kReflux,
                          0.15,
                          {nozzle, nozzle + kUp * 0.9, {foot.x, -15.6, deck + foot.z + 0.9}},
                          {nozzle + Point(0, 1.3, 0.9)}});
}

void addDeck(const Group& steel, const glm::dvec2& size, double z) {
  const Group deck = steel.group(fmt::format("Deck at {:.0f} m", z));
  for (const double y : divide(0, size.y, 2)) {
    for (const double x : spaced(0, size.x - kRackBay, kRackBay)) addBeam(deck, {x, y, z}, {x + kRackBay, y, z}, 0.45);
  }
  for (const double x : spaced(0, size.x, 2)) addBeam(deck, {x, 0, z}, {x, size.y, z}, 0.3);
  addGrating(deck, {0, 0, z}, size);
  addHandrail(deck, {{size.x, 0, z}, {0, 0, z}, {0, size.y, z}, {size.x, size.y, z}, {size.x, 1.3, z}});
}

void addOpenStructure(const Group& steel, const glm::dvec2& size, int storeys) {
  for (const double x : spaced(0, size.x, kRackBay)) {
    for (const double y : divide(0, size.y, 2)) addStanchion(steel, {x, y, 0}, storeys * kDeckHeight, 0.4);
  }
  for (int storey = 0; storey < storeys; ++storey) {
    const double z = storey * kDeckHeight;
    addDeck(steel, size, z + kDeckHeight);
    addBracing(steel, {0, 0, z}, {kRackBay, 0, z}, kDeckHeight);
    for (const double x : {0.0, size.x}) addBracing(steel, {x, size.y / 2, z}, {x, size.y, z}, kDeckHeight);
  }
  addStairTower(steel, {size.x + 0.3, 0, 0}, storeys, kDeckHeight);
}

}  // namespace

void addExchangers(const Area& area) {
  const Point corner{-48, -30, 0};
  addOpenStructure(area.item("ST-01", "Exchanger structure", corner).structure, {24, 12}, 3);
  int number = 101;
  const auto nextTag = [&] { return fmt::format("E-{}", number++); };
  for (const double z : {0.0, kDeckHeight, 2 * kDeckHeight}) {
    for (const double x : {3, 9, 15, 21}) {
      addExchanger(area, nextTag(), corner + Point(x, 5.5, z), z == kDeckHeight ? kTeal : kCladding, -17.2 + z * 0.06);
    }
  }
  for (const double x : {-13.5, -10.0, -3.0, 2.0, 9.5, 14.0}) addExchanger(area, nextTag(), {x, -25, 0}, kTeal, -18);
  number = 101;
  for (const double x : {3, 9, 15, 21}) {
    addDrum(area, fmt::format("D-{}", number++), "Reflux drum", corner + Point(x, 6, 3 * kDeckHeight), 1.2, 3.4);
  }
  for (const double x : {63, 69, 75}) addDrum(area, fmt::format("D-{}", number++), "Storage drum", {x, -25, 0}, 1.7, 6);
}

}  // namespace gangway::demo
