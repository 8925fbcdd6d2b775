#pragma once

#include <span>

#include "libpack/partition/patch.h"

namespace gangway {

using PointTriple = std::array<std::uint32_t, 3>;

/// Two triangulations over the same points. Neither is empty.
struct Retriangulation {
  std::span<const glm::vec3> positions;
  std::span<const PointTriple> before;
  std::span<const PointTriple> after;
  /// Each edge is in two triangles, once in each direction.
  bool closed = false;
};

/// The distance between the two surfaces, whichever way is farther. It is sampled where edge collapse does its worst,
/// and includes a margin for what lies between the samples. It stops early with some value above `giveUp`.
[[nodiscard]] float measureDeviation(const Retriangulation& change, float giveUp);

}  // namespace gangway
