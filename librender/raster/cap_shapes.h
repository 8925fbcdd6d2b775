#pragma once

#include <glm/vec2.hpp>
#include <span>
#include <vector>

#include "libbase/colour.h"

namespace gangway::render::raster {

/// Where a triangle crosses a section, in the plane's own coordinates. The inside of a solid is to its left.
struct CapEdge {
  glm::dvec2 from;
  glm::dvec2 to;
  Colour colour;
  /// Otherwise its surface is not known to enclose anything, and it can only bound a cavity.
  bool solid = true;
};

/// The cut face of one solid.
struct CapShape {
  /// Three for each triangle.
  std::vector<glm::dvec2> corners;
  Colour colour;
  /// Within its outer edge, holes included.
  double area = 0;
};

/// Joins the edges of one part into loops, and fills each anticlockwise loop but for the clockwise ones within it.
[[nodiscard]] std::vector<CapShape> fillCaps(std::span<const CapEdge> edges);

}  // namespace gangway::render::raster
