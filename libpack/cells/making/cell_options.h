#pragma once

#include <cstdint>

namespace gangway::packing {

/// What decides a cell's bytes, besides its box and the store's geometry.
struct CellOptions {
  /// The most triangles in a frame, depth meshes included.
  std::uint32_t budgetTriangles = 200000;
  /// A power of two.
  std::uint32_t sideTexels = 512;
  /// How many rays look for what may be seen.
  std::uint32_t rays = 600000;
};

constexpr std::uint32_t kLeastBudgetTriangles = 1000;
/// LOD scales are chosen and shown in pixels of a picture that is 1,024 high and spans 60°.
constexpr double kCellPixelsPerRadian = 887;

}  // namespace gangway::packing
