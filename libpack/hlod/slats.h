#pragma once

#include "libpack/hlod/box_fit.h"

namespace gangway::packing {

/// A strip of a porous plate, in the plate's units.
struct Slat {
  /// Anticlockwise about the plate's normal. The first two are at one end.
  std::array<glm::vec3, 4> corners;
  float halfWidth = 0;
  /// How far it must stand out from the plate each way, to close to a slanting eye as the walls of the holes do.
  float halfDepth = 0;
};

/// Strips side by side across `plate`, each as wide as `triangles` are full there, so that as much is seen through them
/// as through a perforated sheet or a mesh. The triangles are within `allowed` of them. There are none if the plate is
/// too large to survey at once.
[[nodiscard]] std::vector<Slat> slatsOf(std::span<const Corners> triangles, const OrientedBox& plate, float allowed);

}  // namespace gangway::packing
