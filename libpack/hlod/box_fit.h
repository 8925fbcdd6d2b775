#pragma once

#include <glm/mat3x3.hpp>
#include <optional>
#include <span>

#include "libbase/geometry/triangle_set.h"

namespace gangway::packing {

struct OrientedBox {
  glm::vec3 centre{0};
  /// Right-handed columns of unit length.
  glm::mat3 axes{1};
  /// Along each axis, longest first.
  glm::vec3 halfSize{0};
};

/// A box that can stand in for some triangles.
struct BoxFit {
  OrientedBox box;
  /// The farthest that the triangles lie outside the box, and that its surface lies from the surroundings.
  float lostDistance = 0;
  float addedDistance = 0;
  /// It was made thinner than the triangles' bounds, which were round or sparse.
  bool thinned = false;
  /// For the two faces across each axis, the share of what they cover that faces other ways.
  glm::vec3 roughness{0};
};

/// Finds a box that covers about as many pixels as `triangles` do, from any side, and has both distances within
/// `allowed`. A bundle of pipes becomes one rod with the area of them all; a grating becomes a plate.
/// It is no thicker than `thickest`. `surroundings` holds the triangles, and others that look like them.
[[nodiscard]] std::optional<BoxFit> fitBox(std::span<const Corners> triangles, const TriangleSet& surroundings,
                                           float allowed, float thickest);

}  // namespace gangway::packing
