#pragma once

#include <glm/mat3x3.hpp>

#include "formats/store/node.h"

namespace gangway::inline formats {

/// The matrix of `placement.rotation`. A point `p` of the shape lies at `rotationOf(placement) * p + translation`.
/// That of the link to its children, or null.
[[nodiscard]] inline const Placement* placementOf(const NodeHeader& node) {
  return node.children && node.children->placement ? &*node.children->placement : nullptr;
}

[[nodiscard]] glm::dmat3 rotationOf(const Placement& placement);

/// The paint that a shape's own has in one placement.
[[nodiscard]] Paint placePaint(Paint paint, const Placement& placement);

/// A box on the grid that holds the placed `box`. Boxes that are nested stay nested.
[[nodiscard]] GridBox placeBox(const GridBox& box, const Placement& placement, const Grid& grid);

/// Moves a node of a shared shape into the world, and hands the placement on to the link to its children.
void placeHeader(NodeHeader& header, const Placement& placement, const Grid& grid);

/// Its origin ends on the grid, but its vertices lie wherever the placement takes them.
void placeGeometry(Geometry& geometry, const Placement& placement, const Grid& grid);

}  // namespace gangway::inline formats
