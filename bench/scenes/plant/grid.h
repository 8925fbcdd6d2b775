#pragma once

namespace gangway::bench {

// A unit of the plant is floors of square bays, with an aisle that runs along X through one row of them.
constexpr float kBayMetres = 6, kStoreyMetres = 5;
constexpr int kBaysAlong = 8, kBaysAcross = 7, kAisleRow = 3;
constexpr float kUnitLength = kBayMetres * kBaysAlong, kUnitWidth = kBayMetres * kBaysAcross;
constexpr float kAisleY = (kAisleRow + 0.5F) * kBayMetres;

}  // namespace gangway::bench
