#pragma once

#include "libpack/hlod/level.h"

namespace gangway {

enum class Mixing {
  /// Only what has the same source and about the same colour is merged.
  kLikeWithLike,
  /// Anything is, save that transparent never merges with opaque.
  kAnything,
};

/// Returns `level` with groups of small or thin patches replaced by boxes, within an error of `errorSteps`.
/// This joins what edge collapse cannot: separate parts, the bars of a grating, the tubes of a bank.
[[nodiscard]] Level merge(const Level& level, float errorSteps, Mixing mixing);

}  // namespace gangway
