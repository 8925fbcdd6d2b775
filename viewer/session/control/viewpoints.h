#pragma once

#include <glm/vec2.hpp>
#include <optional>
#include <vector>

#include "libbase/geometry/camera.h"

namespace gangway::viewer::inline session {

/// Directions from which to look at `bounds`, the nearest to `way` first. A slab or a level is looked at from above
/// alone: from its side it is a line, and from below it is the ceiling of somewhere else.
[[nodiscard]] std::vector<glm::dvec3> waysToSee(const Box& bounds, const glm::dvec3& way);

/// What a new camera starts from.
struct Outlook {
  Camera camera;
  /// The picture's width over its height.
  double aspect = 1;
  /// The bulk of the model, and what of it is neither hidden nor cut away.
  Box model;
  Box shown;
};

/// The middle of what is being looked at. `middle` is the surface in the middle of the picture, if there is one. Seen
/// from outside, it is the point of what is shown that is nearest to `heart`.
[[nodiscard]] glm::dvec3 focusOf(const Outlook& outlook, const std::optional<glm::dvec3>& middle,
                                 const glm::dvec3& heart);

/// Cameras from which `bounds` fill the picture, or `around` if it is not empty. With no bounds, all that is shown
/// does. Unless the `direction` is given there may be several, the likeliest first, of which the clearest should be
/// taken.
[[nodiscard]] std::vector<Camera> camerasToShow(const Outlook& outlook, const Box& bounds,
                                                const std::optional<glm::dvec3>& direction, const Box& around = {});

/// Whether a picture of that size shows every corner of the box.
[[nodiscard]] bool showsWhole(const Camera& camera, glm::ivec2 sizePixels, const Box& box);

}  // namespace gangway::viewer::inline session
