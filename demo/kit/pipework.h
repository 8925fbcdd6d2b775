#pragma once

#include <string_view>
#include <vector>

#include "demo/kit/source.h"

namespace gangway::demo {

/// What a pipe carries.
struct Service {
  std::string_view code;
  std::string_view name;
  Colour colour;
};

struct Line {
  Service service;
  double radius;
  /// Its ends and corners. Legs in line with each other are not allowed.
  std::vector<Point> route;
  /// In the order of the route. Each lies on a leg, clear of its corners.
  std::vector<Point> valves;
};

/// Adds a numbered line of hollow spools, elbows and tagged valves, with a flanged joint at its start.
void addLine(const Group& group, const Line& line);

/// Two flanges bolted together, about Z and centred on the origin, for a pipe or a shell of this radius.
[[nodiscard]] Shape flangedJoint(double radius, Colour colour);
/// A stub along Z that is closed with a bolted cover.
[[nodiscard]] Shape manway(double radius, double length, Colour colour);

}  // namespace gangway::demo
