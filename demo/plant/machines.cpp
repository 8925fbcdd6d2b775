#include <fmt/core.h>

#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"
#include "demo/plant/pipe_rack.h"

namespace gangway::demo {
namespace {

/// A finned motor along Y, with its shaft at the origin and its body to the south.
Shape motor(double radius, double length) {
  Shape body(kBlue, capsule(radius, radius * 0.3, length, radius * 0.3));
  for (const double degrees : divide(0, 345, 23)) {
    body.add(kBlue, box({radius * 0.95, -radius * 0.025, length * 0.15}, {radius * 1.14, radius * 0.025, length * 0.8}),
             at({0, 0, 0}, degrees));
  }
  body.add(kDarkMetal, ring(0, radius * 1.12, length * 0.82, length + radius * 0.35));
  body.add(kBlue, box({-radius * 0.4, radius, length * 0.3}, {radius * 0.4, radius * 1.5, length * 0.6}));
  body.add(kBlue, box({-radius * 0.8, -radius * 1.5, length * 0.2}, {radius * 0.8, -radius * 0.6, length * 0.75}));
  return Shape().add(body, along({0, 0, 0}, -kNorth));
}

/// A dial on a stem, facing south.
Shape gauge() {
  Shape shape(kCladding, rod({0, 0, 0}, {0, -0.25, 0}, 0.012));
  shape.add(kDarkMetal, rod({0, -0.25, 0}, {0, -0.29, 0}, 0.075));
  shape.add(kWhite, rod({0, -0.28, 0}, {0, -0.295, 0}, 0.065));
  return shape.add(kRed, bar({0, -0.297, 0}, {0.035, -0.297, 0.04}, 0.004, 0.006));
}

/// An end-suction pump, whose casing is over `foot`.
void addPump(const Area& area, const std::string& tag, const Service& service, const Point& foot) {
  const Area item = area.item(tag, fmt::format("{} pump", service.name), foot);
  const Point shaft = kUp * 0.85;
  item.civil.add("Plinth", {kConcrete, box({-0.55, -2.35, -0.2}, {0.55, 0.45, 0.3})});
  item.equipment.add("Baseplate", {kDarkMetal, box({-0.42, -2.2, 0.3}, {0.42, 0.3, 0.46})});
  Shape casing(kGreen, capsule(0.34, -0.05, 0.05, 0.13));
  casing.add(flangedJoint(0.2, kGreen), at(kUp * -0.18)).add(kGreen, ring(0, 0.13, -0.62, 0.4));
  casing.add(kGreen, box({-0.2, -0.39, -0.5}, {0.2, -0.1, 0.08})).add(kGreen, rod({0, 0, 0}, {0, 0.55, 0}, 0.1));
  item.equipment.add("Casing", casing, along(shaft, kNorth));
  item.equipment.add("Coupling guard", {kOrange, rod({0, -0.6, 0}, {0, -1.02, 0}, 0.16)}, at(shaft));
  item.equipment.add("Motor", motor(0.26, 1), at(shaft - kNorth), {{"Power", "55 kW"}});
  const Point eye = foot + shaft;
  addBranch(item.piping, {service, 0.13, {eye + Point(0, 0.4, 0), eye + Point(0, 1.3, 0)}, {eye + Point(0, 1.3, 1.1)}});
  addBranch(item.piping,
            {service, 0.1, {eye + kUp * 0.55, eye + kUp * 2.6, eye + Point(0.7, 0, 2.6)}, {eye + kUp * 1.1}});
  item.piping.addNamed(item.piping.nextTag("PI"), gauge(), at(eye + kUp * 1.8), {{"Type", "Pressure gauge"}});
}

void addCompressor(const Area& area, const std::string& tag, const Point& foot) {
  const Area item = area.item(tag, "Gas compressor", foot);
  const Point shaft = kUp * 1.9;
  item.civil.add("Plinth", {kConcrete, box({-1.3, -5.4, -0.2}, {1.3, 2.4, 0.85})});
  Shape barrel(kGreen, capsule(0.8, -0.6, 1.8, 0.25));
  for (const double z : {-0.5, 0.6, 1.7}) barrel.add(flangedJoint(0.8, kGreen), at(kUp * z));
  barrel.add(kGreen, box({-0.6, -1.05, -0.3}, {0.6, -0.3, 1.5})).add(kOrange, ring(0, 0.3, -2.4, -0.7));
  barrel.add(kDarkMetal, box({-0.7, -1.05, -1.9}, {0.7, 0.6, -1.2}));
  item.equipment.add("Casing", barrel, along(shaft, kNorth));
  item.equipment.add("Motor", motor(0.7, 2.5), at(shaft - kNorth * 2.3), {{"Power", "1.8 MW"}});
  for (const double side : {-1, 1}) {
    const Point nozzle = foot + shaft + Point(0, 0.6 + side * 0.55, 0.95);
    const Point turn = nozzle + Point(side * 1.4, 0, 1.5);
    addBranch(item.piping,
              {kVapour, 0.2, {nozzle, nozzle + kUp * 1.5, turn, turn + kNorth * 7.0}, {turn + kNorth * 2.0}});
  }
}

/// Open portal frames under a pitched roof, with a travelling crane. The ridge runs along X.
void addShelter(const Area& item, const glm::dvec2& half) {
  constexpr double kEaves = 7.5;
  constexpr double kRidge = 9.3;
  for (const double side : {-1, 1}) {
    const double y = side * half.y;
    for (const double x : spaced(-half.x, half.x, 5.5)) {
      addStanchion(item.structure, {x, y, 0}, kEaves, 0.36);
      addMember(item.structure, "Rafter", {x, y, kEaves}, {x, 0, kRidge}, 0.34);
    }
    addBeam(item.structure, {-half.x, y - side * 0.3, 6}, {half.x, y - side * 0.3, 6}, 0.36);
    const Point eaves{0, y * 1.1, kEaves + 0.05};
    const Point ridge{0, 0, kRidge + 0.23};
    Shape sheet(kCladding, bar(eaves, ridge, 2 * half.x + 1, 0.06));
    for (const double x : spaced(-half.x, half.x, 0.8))
      sheet.add(kCladding, bar(eaves, ridge, 0.08, 0.1), at({x, 0, 0.05}));
    sheet.add(kTeal, box({-half.x - 0.2, y + side * 0.22 - 0.03, 6}, {half.x + 0.2, y + side * 0.22 + 0.03, kEaves}));
    item.architecture.add("Cladding", sheet);
  }
  item.equipment.add("Crane", {kYellow, bar({1, 0.2 - half.y, 6.3}, {1, half.y - 0.2, 6.3}, 0.5, 0.6)});
}

}  // namespace

void addPumps(const Area& area) {
  int number = 101;
  for (const double x : {-54, -48, -42, -36, -30, -24, -18, 6, 36, 60, 66}) {
    const Service& service = number % 3 == 0 ? kReflux : number % 3 == 1 ? kProduct : kFeed;
    addPump(area, fmt::format("P-{}A", number), service, {x + 1.6, -12.6, 0});
    addPump(area, fmt::format("P-{}B", number), service, {x + 3.8, -12.6, 0});
    ++number;
  }
}

void addCompressors(const Area& area) {
  addShelter(area.item("SH-01", "Compressor shelter", {-69, -24, 0}), {10.5, 6.5});
  addCompressor(area, "K-101A", {-75, -22.5, 0});
  addCompressor(area, "K-101B", {-69, -22.5, 0});
  addCompressor(area, "K-101C", {-63, -22.5, 0});
}

}  // namespace gangway::demo
