#pragma once

#include "demo/kit/palette.h"
#include "demo/kit/pipework.h"

namespace gangway::demo {

// The main rack runs east and west. It has a frame at every multiple of kRackBay, which branches must miss.
constexpr double kRackSouth = -10;
constexpr double kRackNorth = -2;
constexpr double kRackBay = 6;
constexpr double kRackTop = 8;

constexpr Service kFeed{"FD", "Feed", kCream};
constexpr Service kVapour{"VP", "Overhead vapour", kCladding};
constexpr Service kProduct{"PR", "Product", kOrange};
constexpr Service kReflux{"RF", "Reflux", kTeal};
constexpr Service kSteam{"ST", "Steam", kWhite};
constexpr Service kCoolingWater{"CW", "Cooling water", kGreen};
constexpr Service kFireWater{"FW", "Fire water", kRed};
constexpr Service kFuelGas{"FG", "Fuel gas", kYellow};
constexpr Service kAir{"IA", "Instrument air", kBlue};
constexpr Service kCaustic{"CA", "Caustic", kViolet};
constexpr Service kRelief{"RV", "Relief", kGalvanised};

/// Adds a line that goes on from the end of its route: up or down to the rack's level, across, and into the header
/// of its service. The route's last leg is level.
void addBranch(const Group& group, Line line);

}  // namespace gangway::demo
