#include <algorithm>
#include <array>
#include <glm/geometric.hpp>
#include <set>

#include "demo/kit/palette.h"
#include "demo/kit/pipework.h"
#include "demo/plant/area.h"

namespace gangway::demo {
namespace {

struct Plot {
  const char* surface;
  Colour colour;
  double top;
  glm::dvec2 min;
  glm::dvec2 max;
};

constexpr double kRoadTop = -0.1;
constexpr glm::dvec2 kSiteMin{-100, -66};
constexpr glm::dvec2 kSiteMax{100, 68};

/// The plot plan. A later plot replaces those under it.
constexpr std::array<Plot, 14> kPlots{{{"Grass", kGrass, -0.04, kSiteMin, kSiteMax},
                                       {"Paving", kPaving, 0, {-83, -34}, {18.6, 21}},
                                       {"Paving", kPaving, 0, {29.4, -34}, {84, 21}},
                                       {"Paving", kPaving, 0, {-25, -62}, {12, -48}},
                                       {"Gravel", kGravel, 0, {-66, 33.4}, {88, 63}},
                                       {"Gravel", kGravel, 0, {-88, 42}, {-72, 58}},
                                       {"Road", kAsphalt, kRoadTop, {-100, -44}, {100, -37}},
                                       {"Road", kAsphalt, kRoadTop, {-93, 24}, {93, 31}},
                                       {"Road", kAsphalt, kRoadTop, {-93, -37}, {-86, 24}},
                                       {"Road", kAsphalt, kRoadTop, {86, -37}, {93, 24}},
                                       {"Road", kAsphalt, kRoadTop, {20.5, -66}, {27.5, 24}},
                                       {"Road", kAsphalt, kRoadTop, {27.5, -58.4}, {63, -47}},
                                       {"Paving", kPaving, 0, {12, -56.5}, {20.5, -53.5}},
                                       {"Paving", kPaving, 0, {-9.5, -48}, {-6.5, -44}}}};

std::vector<double> plotEdges(int axis) {
  std::set<double> edges;
  for (const Plot& plot : kPlots) edges.insert({plot.min[axis], plot.max[axis]});
  return {edges.begin(), edges.end()};
}

const Plot& plotAt(const glm::dvec2& point) {
  return *std::find_if(kPlots.rbegin(), kPlots.rend(), [&](const Plot& plot) {
    return plot.min.x < point.x && point.x < plot.max.x && plot.min.y < point.y && point.y < plot.max.y;
  });
}

/// Slabs that abut and never overlap, so that no surface lies just under another.
void addSurfaces(const Group& civil) {
  const std::vector<double> xs = plotEdges(0);
  const std::vector<double> ys = plotEdges(1);
  for (std::size_t row = 1; row < ys.size(); ++row) {
    const auto plotEastOf = [&](std::size_t edge) { return &plotAt({xs[edge] + 0.01, ys[row] - 0.01}); };
    std::size_t west = 0;
    for (std::size_t east = 1; east < xs.size(); ++east) {
      const Plot* plot = plotEastOf(west);
      if (east + 1 < xs.size() && plotEastOf(east) == plot) continue;
      civil.add(plot->surface, {plot->colour, box({xs[west], ys[row - 1], -1.2}, {xs[east], ys[row], plot->top})});
      west = east;
    }
  }
}

void addMarkings(const Group& civil) {
  const auto paint = [&](double x, double y, double degrees, double length, double width) {
    const Solid stripe = box({-length / 2, -width / 2, -0.01}, {length / 2, width / 2, 0.012});
    civil.add("Marking", {kWhite, stripe}, at({x, y, kRoadTop}, degrees));
  };
  for (const double x : spaced(-96, 96, 8)) {
    if (x != -8) paint(x, -40.5, 0, 3, 0.18);
  }
  for (const double x : spaced(-80, 80, 8)) paint(x, 27.5, 0, 3, 0.18);
  for (const double y : spaced(-32, 20, 8)) {
    for (const double x : {-89.5, 24.0, 89.5}) paint(x, y, 90, 3, 0.18);
  }
  for (const double y : divide(-43.3, -37.7, 6)) paint(-8, y, 0, 3, 0.5);
  for (const double x : divide(30, 60.8, 11)) paint(x, -55.6, 90, 5, 0.12);
}

/// Its arm reaches along X.
Shape lampPost() {
  Shape lamp(kGalvanised, lathe({{0, -0.1}, {0.11, -0.1}, {0.06, 9}, {0, 9}}, 12));
  lamp.add(kGalvanised, rod({0, 0, 8.9}, {1.6, 0, 9.3}, 0.04));
  return lamp.add(kWhite, box({1.4, -0.16, 9.24}, {2.2, 0.16, 9.38}));
}

Shape hydrant() {
  Shape shape(kRed, capsule(0.11, 0, 0.9, 0.1));
  for (const double degrees : {0, 180}) shape.add(manway(0.05, 0.2, kRed), along(kUp * 0.65, polar(1, degrees)));
  return shape;
}

Shape tree(double height, Colour leaves) {
  Shape shape(kBrown, rod(kUp * -0.1, kUp * (height * 0.5), height * 0.028));
  shape.add(leaves, capsule(height * 0.26, 0, 0, height * 0.3), at(kUp * (height * 0.7)));
  for (const double degrees : {0, 95, 170, 265}) {
    shape.add(leaves, capsule(height * 0.19, 0, 0, height * 0.18),
              at(polar(height * 0.19, degrees, height * (0.48 + degrees / 2000))));
  }
  return shape;
}

void addTrees(const Group& civil) {
  const std::array<Shape, 3> kinds{tree(7.5, kLeaves), tree(5.5, {104, 146, 70}), tree(6.5, {62, 110, 76})};
  std::size_t count = 0;
  const auto plant = [&](double x, double y) {
    // The golden angle scatters them with no visible pattern.
    const double degrees = 137.5 * static_cast<double>(++count);
    civil.add("Tree", kinds.at(count * count % 5 % 3), at(Point(x, y, 0) + polar(1.6, degrees), degrees));
  };
  for (const double x : spaced(-93, -32, 8)) plant(x, -59);
  for (const double x : spaced(-88, -40, 12)) plant(x, -51);
  for (const double x : spaced(69, 94, 8)) plant(x, -59.5);
  for (const double x : {73, 90}) plant(x, -51);
  for (const double y : spaced(37, 62, 8)) plant(94, y);
}

void addFence(const Group& civil, const Point& from, const Point& to) {
  const std::vector<double> shares = spaced(0, 1, 3 / glm::distance(from, to));
  const double length = glm::distance(from, to) * shares[1];
  Shape panel(kGalvanised, box({-0.05, -0.1, 0}, {0.05, 2.3, 0.1}));
  panel.add(kConcrete, box({-0.08, -0.1, 0.1}, {0.08, 0.3, length}));
  panel.add(kChainLink, box({-0.005, 0.3, 0.1}, {0.005, 2.2, length}));
  for (std::size_t i = 0; i + 1 < shares.size(); ++i) {
    civil.add("Fence panel", panel, along(glm::mix(from, to, shares[i]), to - from));
  }
}

}  // namespace

void addGrounds(const Area& area) {
  addSurfaces(area.civil.group("Surfaces"));
  addMarkings(area.civil.group("Road markings"));
  addTrees(area.civil.group("Planting"));
  const Group furniture = area.civil.group("Street furniture");
  for (const double x : spaced(-80, 80, 27)) {
    furniture.add("Lamp post", lampPost(), at({x, -35.8, 0}, -90));
    furniture.add("Lamp post", lampPost(), at({x - 5, 22.8, 0}, 90));
    furniture.add("Hydrant", hydrant(), at({x + 2, -35.5, -0.04}));
  }
  const Group fence = area.civil.group("Fence");
  const std::vector<std::vector<Point>> runs{{{-99, -36, 0}, {-99, 67, 0}, {99, 67, 0}, {99, -36, 0}},
                                             {{-99, -45, 0}, {-99, -65, 0}, {19.5, -65, 0}},
                                             {{28.5, -65, 0}, {99, -65, 0}, {99, -45, 0}}};
  for (const std::vector<Point>& run : runs) {
    for (std::size_t i = 1; i < run.size(); ++i) addFence(fence, run[i - 1], run[i]);
  }
}

}  // namespace gangway::demo
