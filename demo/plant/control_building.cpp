#include "demo/kit/palette.h"
#include "demo/plant/area.h"

namespace gangway::demo {
namespace {

constexpr double kStoreyHeight = 3.8;
constexpr double kHalfLength = 15;
constexpr double kHalfWidth = 5.5;

/// One storey of one side: a band of wall, a band of windows, and a band of wall. It runs along X and faces south.
void addFacade(const Group& storey, const Placement& placement, double half, double sill) {
  constexpr double kHead = 3;
  Solid wall = box({-half, 0, 0}, {half - 0.25, 0.25, sill});
  wall.add(box({-half, 0, kHead}, {half - 0.25, 0.25, kStoreyHeight}));
  wall.add(box({-half, 0, sill}, {0.25 - half, 0.25, kHead}));
  storey.add("Wall", {kWhite, wall}, placement);
  const std::vector<double> mullions = spaced(0.3 - half, half - 0.3, 1.5);
  const double width = mullions[1] - mullions[0];
  Shape window(kGlass, box({0.04, 0.1, sill}, {width - 0.04, 0.12, kHead}));
  for (const double x : {0.0, width - 0.04}) window.add(kDarkMetal, box({x, 0.04, sill}, {x + 0.04, 0.18, kHead}));
  for (std::size_t i = 0; i + 1 < mullions.size(); ++i)
    storey.add("Window", window, placement * at(kEast * mullions[i]));
}

/// A desk with three screens, and a chair to its south.
Shape console() {
  Shape shape(kCream, box({-1.1, -0.4, 0.7}, {1.1, 0.4, 0.75}));
  for (const double x : {-1.0, 0.6}) shape.add(kGalvanised, box({x, -0.3, 0}, {x + 0.4, 0.35, 0.7}));
  for (const double side : {-1, 0, 1}) {
    const Placement stand = at({side * 0.66, 0.25 - side * side * 0.1, 0.75}, side * -18);
    shape.add(kBlack, box({-0.31, 0, 0.12}, {0.31, 0.03, 0.52}).add(rod({0, 0.05, 0}, {0, 0.05, 0.3}, 0.025)), stand);
    shape.add(kTeal, box({-0.29, -0.01, 0.14}, {0.29, 0.005, 0.5}), stand);
  }
  Solid chair = box({-0.24, -0.24, 0.44}, {0.24, 0.24, 0.52});
  chair.add(box({-0.22, -0.3, 0.55}, {0.22, -0.23, 1.1})).add(ring(0, 0.03, 0, 0.44)).add(ring(0, 0.28, 0.01, 0.05));
  return shape.add(kDarkMetal, chair, at(kNorth * -0.9));
}

void addStorey(const Group& storey, double sill) {
  storey.add("Floor", {kGalvanised, box({0.25 - kHalfLength, 0.25 - kHalfWidth, -0.3},
                                        {kHalfLength - 0.25, kHalfWidth - 0.25, 0.1})});
  for (const double degrees : {0, 180}) {
    addFacade(storey, at(polar(kHalfWidth, degrees - 90), degrees), kHalfLength, sill);
    addFacade(storey, at(polar(kHalfLength, degrees), degrees + 90), kHalfWidth, sill);
  }
  for (const double x : divide(-12, 12, 6)) {
    for (const double y : {-2.4, 2.6}) storey.add("Console", console(), at({x, y, 0.1}));
  }
  for (const double x : {-10, -2, 6})
    storey.add("Pillar", {kWhite, ring(0, 0.2, 0.1, kStoreyHeight - 0.3)}, at(kEast * x));
}

void addRoof(const Group& roof) {
  roof.add("Slab", {kConcrete, box({-kHalfLength, -kHalfWidth, 0}, {kHalfLength, kHalfWidth, 0.25})});
  for (const double side : {-1, 1}) {
    const double x = kHalfLength + 0.15;
    const double y = kHalfWidth + 0.15;
    roof.add("Fascia", {kTeal, bar({-x - 0.15, side * y, 0.25}, {x + 0.15, side * y, 0.25}, 0.3, 0.8)});
    roof.add("Fascia", {kTeal, bar({side * x, -kHalfWidth, 0.25}, {side * x, kHalfWidth, 0.25}, 0.3, 0.8)});
  }
  Shape chiller(kCladding, box({-1.4, -0.8, 0}, {1.4, 0.8, 1.2}));
  for (const double x : {-0.7, 0.7}) chiller.add(kDarkMetal, ring(0, 0.55, 1.2, 1.35), at(kEast * x));
  for (const double x : {-12, -8}) roof.add("Chiller", chiller, at({x, 1.5, 0.25}));
  Shape panel(kSteelBlue, bar({0, -0.8, 0.2}, {0, 0.8, 0.8}, 1.9, 0.05));
  panel.add(kGalvanised, bar({0, 0.6, 0}, {0, 0.6, 0.7}, 1.5, 0.05));
  for (const double x : divide(-3, 13, 8)) {
    for (const double y : {-3.2, 0.0, 3.2}) roof.add("Solar panel", panel, at({x, y, 0.25}));
  }
}

}  // namespace

void addControlBuilding(const Area& area) {
  const Area item = area.item("B-01", "Control building", {-8, -55, 0});
  addStorey(item.architecture.group("Ground floor"), 0.5);
  addStorey(item.architecture.group("Control room", {}, at(kUp * kStoreyHeight)), 1);
  addRoof(item.architecture.group("Roof", {}, at(kUp * (2 * kStoreyHeight))));
  Shape porch(kOrange, box({0, -2, 3.05}, {3, 2, 3.35}));
  for (const double y : {-1.7, 1.7}) porch.add(kCladding, rod({2.7, y, 0}, {2.7, y, 3.05}, 0.08));
  porch.add(kDarkMetal, box({-0.05, -0.95, 0}, {0.08, 0.95, 2.4}));
  item.architecture.add("Entrance", porch, at(kEast * kHalfLength));
}

}  // namespace gangway::demo
