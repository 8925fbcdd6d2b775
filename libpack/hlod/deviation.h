#pragma once

#include <span>

#include "libbase/geometry/triangle_set.h"
#include "libpack/mesh/patch.h"

namespace gangway::packing {

using PointTriple = std::array<std::uint32_t, 3>;

/// Triangles over some points. There is at least one.
struct Triangulation {
  std::span<const glm::vec3> positions;
  std::span<const PointTriple> triangles;

  [[nodiscard]] Corners cornersOf(const PointTriple& triangle) const {
    return {positions[triangle[0]], positions[triangle[1]], positions[triangle[2]]};
  }
};

[[nodiscard]] TriangleSet setOf(const Triangulation& surface);

/// Two triangulations over the same points, which may have moved a little.
struct Retriangulation {
  Triangulation before;
  Triangulation after;
  /// Each edge is in two triangles, once in each direction.
  bool closed = false;
  /// How many times triangles are quartered in search of the worst. It is needed where `before` is intricate.
  int quarterings = 0;
};

/// True if the patch has an edge that is open but not cut, that branches, or that is a sharp inner corner. Beside such
/// an edge, the worst can lie anywhere in a triangle.
[[nodiscard]] bool isIntricate(const Patch& patch, std::span<const glm::vec3> positions);

/// The distance between the two surfaces, whichever way is farther. It is sampled where edge collapse does its worst,
/// and includes a margin for what lies between the samples. It is at least `least`, which saves time, and it stops
/// early with some value above `giveUp`.
[[nodiscard]] float measureDeviation(const Retriangulation& change, float least, float giveUp);

}  // namespace gangway::packing
