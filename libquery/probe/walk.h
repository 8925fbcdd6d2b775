#pragma once

#include <array>
#include <glm/vec2.hpp>
#include <vector>

#include "libbase/geometry/box.h"

namespace gangway::query {

/// Someone on foot. The eye is straight above the feet.
struct Walker {
  glm::dvec3 feet{0};
  double fallMetresPerSecond = 0;
  /// False while falling, or waiting for the surroundings to be read: keep stepping, even with no key held.
  bool settled = false;
};

struct Stride {
  /// The wanted move, in X and Y.
  glm::dvec2 metres{0};
  double seconds = 0;
  /// Without it the walker keeps its height, but for stepping up.
  bool gravity = true;
  /// Without it the walker passes through walls, and still stands on floors.
  bool collision = true;
};

/// Every triangle that can be touched within a box.
struct Surroundings {
  /// A few neighbouring triangles, which end before `end`.
  struct Batch {
    Box bounds;
    std::size_t end = 0;
  };

  Box bounds;
  /// The height of the first floor beneath the middle of `bounds`. If there is none, it is no lower than their top.
  double deepFloorMetres = 0;
  std::vector<std::array<glm::dvec3, 3>> triangles;
  std::vector<Batch> batches;
};

/// The box to gather around a walker: enough for a second or so.
[[nodiscard]] Box surroundingsFor(const Walker& walker);

/// Whether a surface with this normal, of any length and to either side, is level enough to stand on.
[[nodiscard]] bool isFloor(const glm::dvec3& normal);

/// Climbs steps, slides along walls, and falls if there is a floor to land on. Over nothing, the walker hovers. It
/// stops short of leaving `around`.
[[nodiscard]] Walker stepped(Walker walker, const Stride& stride, const Surroundings& around);

}  // namespace gangway::query
