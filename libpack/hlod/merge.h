#pragma once

#include "libpack/hlod/level.h"

namespace gangway::packing {

struct MergeRule {
  float errorSteps = 0;
  /// No box is thicker than this, so that a building stays floors and walls, and does not become a block.
  float thickestSteps = 0;
  /// Otherwise only what has the same source and about the same colour is merged. Transparent never merges with opaque.
  bool mixed = false;
};

/// Returns `level` with groups of small or thin patches replaced by boxes.
/// This joins what edge collapse cannot: separate parts, the bars of a grating, the tubes of a bank.
[[nodiscard]] Level merge(const Level& level, const MergeRule& rule);

/// How many groups of the same source and about the same colour there are.
[[nodiscard]] std::size_t countFamilies(const Level& level);

}  // namespace gangway::packing
