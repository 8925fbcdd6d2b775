#pragma once

#include <array>

#include "libbase/geometry/box.h"

namespace gangway::inline base {

/// A triangle, near an origin of its own.
using Corners = std::array<glm::vec3, 3>;

/// Along the normal, and as long as the area.
[[nodiscard]] inline glm::vec3 vectorArea(const Corners& corners) {
  return glm::cross(corners[1] - corners[0], corners[2] - corners[0]) * 0.5F;
}

[[nodiscard]] inline FloatBox boundsOf(const Corners& corners) {
  return {glm::min(glm::min(corners[0], corners[1]), corners[2]),
          glm::max(glm::max(corners[0], corners[1]), corners[2])};
}

}  // namespace gangway::inline base
