#include "demo/kit/steelwork.h"

#include <fmt/core.h>

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "demo/kit/palette.h"

namespace gangway::demo {
namespace {

constexpr double kRailHeight = 1.1;
constexpr double kRailRadius = 0.024;
constexpr double kRiserHeight = 0.19;
constexpr double kGratingDepth = 0.035;
constexpr double kBearingBarPitch = 0.04;

Solid gratingPanel(const glm::dvec2& size) {
  Solid panel;
  for (const double x : spaced(0.005, size.x - 0.005, kBearingBarPitch)) {
    panel.add(box({x - 0.004, 0, 0}, {x + 0.004, size.y, kGratingDepth}));
  }
  for (const double y : spaced(0.01, size.y - 0.01, 0.1)) {
    panel.add(box({0.003, y - 0.004, kGratingDepth - 0.012}, {size.x - 0.003, y + 0.004, kGratingDepth - 0.002}));
  }
  return panel;
}

/// Its front edge runs along X from the origin.
Shape tread() {
  Shape shape(kGalvanised, gratingPanel({1, 0.26}));
  return shape.add(kYellow, box({0, -0.03, 0}, {1, -0.001, kGratingDepth}));
}

Shape ladder(double height) {
  constexpr double kCageRadius = 0.38;
  constexpr double kCageStart = 2.3;
  const double top = height + kRailHeight;
  const Point cageCentre{0.3, 0, 0};
  Solid solid;
  for (const double y : {-0.24, 0.24}) solid.add(box({-0.03, y - 0.008, 0}, {0.03, y + 0.008, top}));
  for (const double z : spaced(0.3, height, 0.3)) solid.add(rod({0, -0.24, z}, {0, 0.24, z}, 0.013));
  if (top > kCageStart + 1) {
    for (const double z : spaced(kCageStart, top, 0.9)) {
      solid.add(bend(kCageRadius, 284, 0, 0.018), at(cageCentre + kUp * z, -142));
    }
    for (const double degrees : divide(-100, 100, 4)) {
      solid.add(box({kCageRadius - 0.004, -0.02, kCageStart}, {kCageRadius + 0.004, 0.02, top}),
                at(cageCentre, degrees));
    }
  }
  return {kYellow, solid};
}

Shape roundGrating(const Arc& inside, double width) {
  const Arc outside{inside.radius + width, inside.fromDegrees, inside.toDegrees};
  Shape shape;
  const Solid bearingBar = box({inside.radius, -0.005, 0}, {outside.radius, 0.005, kGratingDepth});
  for (const double degrees :
       spaced(inside.fromDegrees, inside.toDegrees, glm::degrees(kBearingBarPitch / outside.radius))) {
    shape.add(kGalvanised, bearingBar, at({0, 0, 0}, degrees));
  }
  for (const double radius : divide(inside.radius + 0.05, outside.radius - 0.05, 2)) {
    const std::vector<Point> line = Arc{radius, inside.fromDegrees, inside.toDegrees}.points(-0.07, -0.07);
    for (std::size_t i = 1; i < line.size(); ++i) shape.add(kSteelBlue, bar(line[i - 1], line[i], 0.06, 0.14));
  }
  return shape;
}

}  // namespace

void addMember(const Group& group, const std::string& type, const Point& from, const Point& to, double depth) {
  const double length = glm::distance(from, to);
  const double halfWidth = depth * 0.36;
  const double inner = depth * 0.43;
  Solid section = box({-depth * 0.025, -inner, 0}, {depth * 0.025, inner, length});
  section.add(box({-halfWidth, inner, 0}, {halfWidth, depth / 2, length}));
  section.add(box({-halfWidth, -depth / 2, 0}, {halfWidth, -inner, length}));
  group.add(type, {kSteelBlue, section}, along(from, to - from),
            {{"Section", fmt::format("I {:.0f}", depth * 1000)}, {"Length", fmt::format("{:.2f} m", length)}});
}

void addBeam(const Group& group, const Point& from, const Point& to, double depth) {
  addMember(group, "Beam", from - kUp * (depth / 2), to - kUp * (depth / 2), depth);
}

void addStanchion(const Group& group, const Point& foot, double height, double depth) {
  constexpr double kPedestalHeight = 0.4;
  Shape base(kConcrete, box({-depth * 1.2, -depth * 1.2, -0.2}, {depth * 1.2, depth * 1.2, kPedestalHeight}));
  base.add(kSteelBlue, box({-depth * 0.9, -depth * 0.9, kPedestalHeight}, {depth * 0.9, depth * 0.9, 0.43}));
  for (const double degrees : {45, 135, 225, 315}) {
    base.add(kDarkMetal, rod(polar(depth, degrees, 0.43), polar(depth, degrees, 0.5), 0.022));
  }
  group.add("Base", base, at(foot));
  addMember(group, "Stanchion", foot + kUp * 0.43, foot + kUp * height, depth);
}

void addBracing(const Group& group, const Point& foot, const Point& otherFoot, double height) {
  const Point apex = (foot + otherFoot) / 2.0 + kUp * (height - 0.25);
  for (const Point& start : {foot, otherFoot}) addMember(group, "Brace", start + kUp * 0.5, apex, 0.16);
}

void addGrating(const Group& group, const Point& corner, const glm::dvec2& size) {
  const glm::ivec2 panels(glm::ceil(size / glm::dvec2(1, 1.5) - 1e-6));
  const glm::dvec2 panelSize = size / glm::dvec2(panels);
  const Shape panel(kGalvanised, gratingPanel(panelSize));
  for (int row = 0; row < panels.y; ++row) {
    for (int column = 0; column < panels.x; ++column) {
      group.add("Grating", panel, at(corner + Point(panelSize * glm::dvec2(column, row), 0)));
    }
  }
}

void addHandrail(const Group& group, const std::vector<Point>& line) {
  Solid solid;
  const auto addPost = [&](const Point& foot) { solid.add(rod(foot, foot + kUp * kRailHeight, kRailRadius)); };
  addPost({0, 0, 0});
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Point from = line[i - 1] - line.front();
    const Point to = line[i] - line.front();
    for (const double z : {kRailHeight / 2, kRailHeight}) solid.add(rod(from + kUp * z, to + kUp * z, kRailRadius));
    solid.add(bar(from + kUp * 0.09, to + kUp * 0.09, 0.008, 0.12));
    for (const double share : spaced(0, 1, 1.5 / glm::distance(from, to))) {
      if (share > 0) addPost(glm::mix(from, to, share));
    }
  }
  group.add("Handrail", {kYellow, solid}, at(line.front()));
}

void addLadder(const Group& group, const Placement& foot, double height) { group.add("Ladder", ladder(height), foot); }

void addStair(const Group& group, const Point& bottom, const Point& top) {
  const Point run = top - bottom;
  const double degrees = glm::degrees(std::atan2(run.y, run.x)) - 90;
  const Point halfWidth = polar(0.5, degrees);
  const Shape step = tread();
  const std::vector<double> shares = spaced(0, 1, kRiserHeight / run.z);
  for (std::size_t i = 1; i + 1 < shares.size(); ++i) {
    group.add("Tread", step, at(bottom + run * shares[i] - halfWidth, degrees));
  }
  for (const Point& side : {halfWidth * 1.03, halfWidth * -1.03}) {
    group.add("Stringer", {kSteelBlue, bar(side - kUp * 0.08, side + run - kUp * 0.08, 0.03, 0.28)}, at(bottom));
    addHandrail(group, {bottom + side, top + side});
  }
}

void addStairTower(const Group& group, const Point& corner, int storeys, double storeyHeight) {
  constexpr double kWidth = 2.4;
  constexpr double kLength = 6.6;
  constexpr double kLanding = 1.3;
  constexpr double kFar = kLength - kLanding;
  const Group tower = group.group("Stair tower", {}, at(corner));
  for (const double x : {0.0, kWidth}) {
    for (const double y : {0.0, kLength}) addStanchion(tower, {x, y, 0}, storeys * storeyHeight, 0.2);
  }
  for (int storey = 0; storey < storeys; ++storey) {
    const double low = storey * storeyHeight;
    const double mid = low + storeyHeight / 2;
    const double high = low + storeyHeight;
    addStair(tower, {1.8, kLanding, low}, {1.8, kFar, mid});
    addGrating(tower, {0, kFar, mid}, {kWidth, kLanding});
    addHandrail(tower, {{0, kFar, mid}, {0, kLength, mid}, {kWidth, kLength, mid}, {kWidth, kFar, mid}});
    addStair(tower, {0.6, kFar, mid}, {0.6, kLanding, high});
    addGrating(tower, {0, 0, high}, {kWidth, kLanding});
    addHandrail(tower, {{0, 0, high}, {kWidth, 0, high}, {kWidth, kLanding, high}});
    for (const double y : {kFar, kLength}) addBeam(tower, {0, y, mid}, {kWidth, y, mid}, 0.18);
    for (const double y : {0.0, kLanding}) addBeam(tower, {0, y, high}, {kWidth, y, high}, 0.18);
    for (const double x : {0.0, kWidth}) {
      for (const double z : {mid, high}) addBeam(tower, {x, 0, z}, {x, kLength, z}, 0.16);
    }
  }
}

std::vector<Point> Arc::points(double fromZ, double toZ) const {
  const double length = std::hypot(radius * glm::radians(toDegrees - fromDegrees), toZ - fromZ);
  std::vector<Point> line;
  for (const double share : spaced(0, 1, 1 / length)) {
    line.push_back(polar(radius, std::lerp(fromDegrees, toDegrees, share), std::lerp(fromZ, toZ, share)));
  }
  return line;
}

void addRoundPlatform(const Group& group, const Arc& inside, double width, double z) {
  const double span = inside.toDegrees - inside.fromDegrees;
  const double outer = inside.radius + width;
  const Group platform = group.group(fmt::format("Platform at {:.1f} m", z), {}, at(kUp * z, inside.fromDegrees));
  platform.add("Grating", roundGrating({inside.radius, 0, span}, width));
  Solid bracket = bar({inside.radius - 0.1, 0, -0.08}, {outer, 0, -0.08}, 0.07, 0.12);
  bracket.add(bar({inside.radius - 0.1, 0, -width * 0.8}, {outer - 0.15, 0, -0.12}, 0.06, 0.06));
  for (const double degrees : spaced(1, span - 1, 45)) {
    platform.add("Bracket", {kSteelBlue, bracket}, at({0, 0, 0}, degrees));
  }
  addHandrail(platform, Arc{outer, 0, span}.points(0, 0));
}

void addWindingStair(const Group& group, const Arc& inside, double height) {
  const Group stair = group.group("Stair");
  const Shape step = tread();
  for (const double share : spaced(0, 1, kRiserHeight / height)) {
    const double degrees = std::lerp(inside.fromDegrees, inside.toDegrees, share);
    stair.add("Tread", step, at(polar(inside.radius, degrees, share * height), degrees));
  }
  const std::vector<Point> edge = Arc{inside.radius + 1.02, inside.fromDegrees, inside.toDegrees}.points(0, height);
  Solid stringer;
  for (std::size_t i = 1; i < edge.size(); ++i) stringer.add(bar(edge[i - 1], edge[i], 0.03, 0.3), at(kUp * -0.1));
  stair.add("Stringer", {kSteelBlue, stringer});
  addHandrail(stair, edge);
}

}  // namespace gangway::demo
