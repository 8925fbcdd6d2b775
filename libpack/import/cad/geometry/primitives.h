#pragma once

#include <glm/vec2.hpp>

#include "libpack/import/cad/geometry/fineness.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

// Closed solids around the Z axis, wound outwards, with exact normals. Lengths are in metres and angles in radians.
// Sizes may be zero, but not negative.

/// Two parallel rectangles, centred on the origin between them.
struct Pyramid {
  glm::dvec2 bottomSize{0};
  glm::dvec2 topSize{0};
  /// From the bottom's centre to the top's.
  glm::dvec2 offset{0};
  double height = 0;
};
[[nodiscard]] Mesh meshOf(const Pyramid& pyramid);

/// Two circles, centred on the origin between them: a cylinder, a cone or an eccentric reducer.
struct Snout {
  double bottomRadius = 0;
  double topRadius = 0;
  double height = 0;
  glm::dvec2 offset{0};
  /// The angles by which each end rises along X and along Y.
  glm::dvec2 bottomShear{0};
  glm::dvec2 topShear{0};
};
[[nodiscard]] Mesh meshOf(const Snout& snout, Fineness fineness);

/// The tori start on the X axis and turn towards Y.
[[nodiscard]] Mesh circularTorus(double centreRadius, double tubeRadius, double angle, Fineness fineness);
[[nodiscard]] Mesh rectangularTorus(double innerRadius, double outerRadius, double height, double angle,
                                    Fineness fineness);

/// The dishes stand on the XY plane.
[[nodiscard]] Mesh ellipticalDish(double baseRadius, double height, Fineness fineness);
[[nodiscard]] Mesh sphericalDish(double baseRadius, double height, Fineness fineness);

[[nodiscard]] Mesh sphere(double radius, Fineness fineness);

}  // namespace gangway::packing
