#pragma once

#include <functional>
#include <optional>

#include "libbase/geometry/camera.h"
#include "viewer/session/control/input.h"

namespace gangway::viewer::inline session {

/// Where to set down someone who has been looking at a model from afar: at the near end of the floor that takes up most
/// of the picture, so that it lies ahead. It is a little above that floor, which the picture shows only roughly. Empty
/// if no floor is seen that has room for a walk. `pick` gives the surface that the picture shows at a cursor.
[[nodiscard]] std::optional<glm::dvec3> landingFor(const Camera& camera,
                                                   const std::function<std::optional<glm::dvec3>(const Cursor&)>& pick);

}  // namespace gangway::viewer::inline session
