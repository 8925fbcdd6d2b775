#pragma once

#include <glm/vec2.hpp>

#include "formats/store/part.h"
#include "libbase/geometry/camera.h"

namespace gangway::query {

/// A line of sight, and the cone around it within which a cursor snaps.
struct Sight {
  glm::dvec3 origin{0};
  /// Of unit length.
  glm::dvec3 direction{0, 1, 0};
  /// The cone's radius at the origin, and what each metre along it adds.
  double radiusMetres = 0;
  double radiusPerMetre = 0;
};

/// From the near plane through `pixel`, which is measured from the picture's top left corner, with y down.
[[nodiscard]] Sight sightThrough(const Camera& camera, glm::ivec2 sizePixels, glm::dvec2 pixel, double snapPixels = 10);

/// A point of the full-detail model.
struct Hit {
  enum class On : std::uint8_t { kSurface, kCap, kEdge, kCorner };

  glm::dvec3 point{0};
  /// Of unit length, on the side that the sight came from.
  glm::dvec3 normal{0, 0, 1};
  PartId part = 0;
  SourceId source = 0;
  On on = On::kSurface;
};

}  // namespace gangway::query
