#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

struct MergeRule {
  float errorSteps = 0;
  /// No box is thicker than this, so that a building stays floors and walls, and does not become a block.
  float thickestSteps = 0;
  /// Otherwise only what has the same source and about the same colour is merged. Transparent never merges with opaque.
  bool mixed = false;
  /// Any box will do.
  bool lastResort = false;
};

/// A patch with this many triangles, most of them narrower than the error, is merged triangle by triangle.
constexpr std::size_t kLeastStringyTriangles = 30;

/// Returns `level` with groups of small or thin patches replaced by boxes, and porous ones by slats.
/// This joins what edge collapse cannot: the bricks of a wall, the plates of a deck, the members of a welded frame.
[[nodiscard]] Level merge(const Level& level, const MergeRule& rule);

/// How many groups of the same source and about the same colour there are.
[[nodiscard]] std::size_t countFamilies(const Level& level);

}  // namespace gangway::packing
