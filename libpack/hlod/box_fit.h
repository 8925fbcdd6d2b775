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

/// What a box may be besides one that its triangles all but fill.
struct BoxRule {
  /// It is no thicker than this.
  float thickest = 0;
  /// A rod or a lump with the area of what is round or sparse, unless that is a piece of a sheet.
  bool mayThin = false;
  /// The same, whatever it is, and any plate that is mostly full.
  bool lastResort = false;
  /// The triangles are whole surfaces, so what they leave open is seen through.
  bool keepsGaps = false;
  /// They are pieces of one wider surface, whatever their own shapes.
  bool ofSheet = false;
};

/// A close one, along the axes or along the largest triangle.
[[nodiscard]] OrientedBox boxAround(std::span<const Corners> triangles);

/// The area that the triangles cover when they are seen along `sight`, if they are one sheet or one closed layer.
[[nodiscard]] float shadowOf(std::span<const Corners> triangles, const glm::vec3& sight);

/// The box around a flat piece of something porous, if all of its middle plane is within `allowed` of `surroundings`.
[[nodiscard]] std::optional<OrientedBox> fitPlate(std::span<const Corners> triangles, const TriangleSet& surroundings,
                                                  float allowed);

/// Finds a box that covers about as many pixels as `triangles` do, from any side, and has both distances within
/// `allowed`. `surroundings` holds the triangles, and others that look like them.
[[nodiscard]] std::optional<BoxFit> fitBox(std::span<const Corners> triangles, const TriangleSet& surroundings,
                                           float allowed, const BoxRule& rule);

}  // namespace gangway::packing
