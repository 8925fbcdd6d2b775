#pragma once

#include "libbase/geometry/grid.h"

namespace gangway::inline base {

/// Interleaves the lowest 21 bits of each coordinate, so that cells with near codes lie together.
[[nodiscard]] inline std::uint64_t mortonCodeOf(const GridPoint& cell) {
  const auto spread = [](std::int64_t coordinate) {
    std::uint64_t bits = static_cast<std::uint64_t>(coordinate) & 0x1F'FFFF;
    bits = (bits | bits << 32) & 0x001F'0000'0000'FFFF;
    bits = (bits | bits << 16) & 0x001F'0000'FF00'00FF;
    bits = (bits | bits << 8) & 0x100F'00F0'0F00'F00F;
    bits = (bits | bits << 4) & 0x10C3'0C30'C30C'30C3;
    return (bits | bits << 2) & 0x1249'2492'4924'9249;
  };
  return spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2;
}

/// The fractions of this one's multiples, the R3 sequence, spread evenly through a cube.
constexpr glm::dvec3 kEvenSpread(0.8191725, 0.6710436, 0.5497005);

}  // namespace gangway::inline base
