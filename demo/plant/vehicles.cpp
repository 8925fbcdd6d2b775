#include "demo/kit/palette.h"
#include "demo/kit/pipework.h"
#include "demo/plant/area.h"

namespace gangway::demo {
namespace {

// Vehicles stand on the origin and face along X.

void addAxle(Shape& vehicle, double x, double halfTrack, double radius) {
  for (const double side : {-1, 1}) {
    const Placement hub = along({x, side * halfTrack, radius}, kNorth);
    vehicle.add(kBlack, capsule(radius, -radius * 0.2, radius * 0.2, radius * 0.15), hub);
    vehicle.add(kCladding, ring(0, radius * 0.55, -radius * 0.37, radius * 0.37), hub);
  }
}

/// An outline of (x, z), drawn out to both sides.
Solid body(const Outline& side, double halfWidth) {
  return Solid().add(prism(side, -halfWidth, halfWidth), along({0, 0, 0}, -kNorth));
}

Shape car(Colour paint) {
  Shape shape(paint, body({{-2.1, 0.28}, {2.15, 0.28}, {2.15, 0.7}, {1.1, 0.92}, {-2.1, 0.95}}, 0.86));
  shape.add(kDarkMetal, body({{-1.9, 0.9}, {1.05, 0.9}, {0.35, 1.42}, {-1.45, 1.42}}, 0.78));
  shape.add(paint, box({-1.48, -0.79, 1.41}, {0.38, 0.79, 1.47}));
  for (const double x : {-1.3, 1.35}) addAxle(shape, x, 0.78, 0.33);
  return shape;
}

Shape tanker(Colour paint) {
  Shape shape(paint, body({{4.2, 0.6}, {6.4, 0.6}, {6.4, 2}, {6.1, 3.1}, {4.2, 3.1}}, 1.2));
  shape.add(kDarkMetal, body({{5.2, 2}, {6.43, 2}, {6.2, 2.85}, {5.2, 2.85}}, 1.22));
  shape.add(kDarkMetal, box({-6, -0.6, 0.7}, {4.2, 0.6, 1.3}));
  const Placement barrel = along(kUp * 2.35, kEast);
  shape.add(kCladding, capsule(1.15, -5.8, 3.3, 0.45), barrel);
  for (const double x : {-4.0, -1.2, 1.6}) {
    shape.add(paint, ring(1.1, 1.18, x - 0.9, x - 0.6), barrel).add(manway(0.25, 0.25, kGalvanised), at({x, 0, 3.4}));
  }
  for (const double x : {-5.0, -3.8, -2.6, 2.6, 5.3}) addAxle(shape, x, 1.05, 0.52);
  return shape;
}

}  // namespace

void addVehicles(const Area& area) {
  const Group vehicles = area.architecture.group("Vehicles");
  vehicles.add("Tanker", tanker(kRed), at({44, -42.3, -0.1}));
  vehicles.add("Tanker", tanker(kBlue), at({88.4, 2, -0.1}, -90));
  vehicles.add("Tanker", tanker(kOrange), at({-52, -38.8, -0.1}, 180));
  const std::vector<std::pair<int, Colour>> parked{{0, kWhite},  {1, kRed},  {3, kSteelBlue}, {4, kCladding},
                                                   {5, kYellow}, {8, kTeal}, {10, kWhite}};
  for (const auto& [bay, paint] : parked) vehicles.add("Car", car(paint), at({31.4 + 2.8 * bay, -55.4, -0.1}, -90));
}

}  // namespace gangway::demo
