#include <fmt/core.h>

#include <glm/trigonometric.hpp>

#include "demo/kit/steelwork.h"
#include "demo/plant/area.h"
#include "demo/plant/pipe_rack.h"

namespace gangway::demo {
namespace {

constexpr double kSkirtHeight = 4;
constexpr double kPlatformWidth = 1.3;

struct Column {
  std::string tag;
  std::string description;
  Point foot;
  double radius;
  double height;
  Colour band;
};

void addShell(const Area& item, const Column& column) {
  const double radius = column.radius;
  item.civil.add("Foundation", {kConcrete, lathe({{0, -0.2}, {radius + 1, -0.2}, {radius + 1, 0.4}, {0, 0.4}}, 8)});
  item.equipment.add("Skirt", {kConcrete, ring(radius - 0.1, radius + 0.04, 0.4, kSkirtHeight)});
  item.equipment.add("Shell", {kCladding, capsule(radius, kSkirtHeight, column.height, radius / 2)}, Placement(1),
                     {{"Diameter", fmt::format("{:.1f} m", 2 * radius)}, {"Material", "Carbon steel, insulated"}});
  item.equipment.add("Marking",
                     {column.band, ring(radius - 0.02, radius + 0.04, column.height - 3.4, column.height - 1.6)});
  const Shape strap(kGalvanised, ring(radius - 0.01, radius + 0.025, 0, 0.06));
  for (const double z : spaced(kSkirtHeight + 2, column.height, 2.2)) item.equipment.add("Strap", strap, at(kUp * z));
  const Shape tray(kDarkMetal, ring(0, radius * 0.85, 0, 0.02));
  double side = 0.12;
  for (const double z : spaced(kSkirtHeight + 3, column.height - 1, 0.9)) {
    item.equipment.add("Tray", tray, at({radius * side, 0, z}));
    side = -side;
  }
}

/// A ladder reaches each platform at one end, and the next leaves from the other. The south-west is left to the pipes.
void addAccess(const Area& item, const Column& column) {
  const Arc inside{column.radius + 0.1, -72, 75};
  const double clearDegrees = glm::degrees(0.42 / inside.radius);
  const std::vector<double> levels = spaced(0, column.height - 0.6, 6.5);
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const double z = levels[i];
    addRoundPlatform(item.structure, inside, kPlatformWidth, z);
    const double degrees = i % 2 == 1 ? inside.toDegrees + clearDegrees : inside.fromDegrees - clearDegrees;
    addLadder(item.structure, at(polar(inside.radius + 0.1, degrees, levels[i - 1]), degrees), z - levels[i - 1]);
    item.equipment.add("Manway", manway(0.32, 0.45, kGalvanised),
                       along(polar(column.radius - 0.1, -30, std::min(z + 0.9, column.height)), polar(1, -30)));
  }
  Solid davit = rod({0, 0, 0}, {0, 0, 3.2}, 0.08);
  davit.add(bend(0.8, 90, 0, 0.08), along({0.8, 0, 3.2}, kNorth)).add(rod({0.8, 0, 4}, {2, 0, 4}, 0.08));
  item.structure.add("Davit", {kYellow, davit}, at(polar(inside.radius + 0.1, 40, levels.back()), 40));
}

void addReboiler(const Area& item, const Column& column) {
  const Point foot{-column.radius - 1.9, 1, 0};
  Shape shell(kTeal, capsule(0.65, 2.2, 7, 0.33));
  for (const double z : {2.8, 6.4}) shell.add(flangedJoint(0.65, kTeal), at(kUp * z));
  for (const double degrees : {45, 135, 225, 315}) {
    shell.add(kSteelBlue, bar(polar(0.78, degrees), polar(0.72, degrees, 3.8), 0.14, 0.14));
  }
  item.equipment.add("Reboiler", shell, at(foot));
  const Point axis = column.foot + foot;
  addLine(item.piping, {kVapour, 0.24, {axis + kUp * 7.4, axis + kUp * 9.0, column.foot + Point(0, 1, 9)}});
  addBranch(item.piping,
            {kSteam, 0.11, {axis + Point(0, -0.7, 5.6), axis + Point(0, -3.4, 5.6)}, {axis + Point(0, -2, 5.6)}});
}

void addColumnPipes(const Area& item, const Column& column) {
  const auto around = [&](double gap, double degrees, double z) {
    return column.foot + polar(column.radius + gap, degrees, z);
  };
  const double crown = column.height + column.radius / 2;
  const double size = std::min(0.36, column.radius * 0.19);
  addBranch(item.piping,
            {kVapour,
             size,
             {column.foot + kUp * (crown + 0.1), column.foot + kUp * (crown + 2.4), around(0.9, 250, crown + 2.4)}});
  addBranch(item.piping,
            {kReflux, 0.12, {around(0.1, 226, column.height - 4.5), around(0.8, 226, column.height - 4.5)}});
  addBranch(item.piping, {kFeed, 0.16, {around(0.1, 200, column.height * 0.55), around(1, 200, column.height * 0.55)}});
  addBranch(item.piping, {kProduct, 0.15, {around(0.15, 270, 1.3), around(3.4, 270, 1.3)}, {around(1.9, 270, 1.3)}});
}

}  // namespace

void addColumns(const Area& area) {
  const std::vector<Column> columns{{"C-101", "Main fractionator", {-50, 9, 0}, 2.5, 47, kRed},
                                    {"C-102", "Stabiliser", {-37.5, 8, 0}, 1.7, 35, kTeal},
                                    {"C-103", "Splitter", {-25.6, 8.5, 0}, 2.0, 41, kOrange},
                                    {"C-104", "Stripper", {-14, 8, 0}, 1.4, 28, kTeal},
                                    {"C-105", "Absorber", {10, 8, 0}, 1.6, 22, kOrange}};
  for (const Column& column : columns) {
    const Area item = area.item(column.tag, column.description, column.foot);
    addShell(item, column);
    addAccess(item, column);
    addReboiler(item, column);
    addColumnPipes(item, column);
  }
}

}  // namespace gangway::demo
