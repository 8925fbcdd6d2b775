#pragma once

#include <glm/vec2.hpp>

#include "libbase/geometry/camera.h"

namespace gangway::viewer::inline session {

// Ways to move a camera. Z is up: a camera that turns comes out level, and stops just short of the vertical.

constexpr double kEyeHeightMetres = 1.7;

[[nodiscard]] Camera shifted(Camera camera, const glm::dvec3& metres);

/// Swings the camera about `pivot`, which keeps its place in the picture. The view turns by `radians`: right, then up.
[[nodiscard]] Camera turned(const Camera& camera, const glm::dvec3& pivot, const glm::dvec2& radians);

/// Slides the camera sideways, so that `anchor` moves right and up by `pictureHeights`.
[[nodiscard]] Camera panned(const Camera& camera, const glm::dvec3& anchor, const glm::dvec2& pictureHeights);

/// Multiplies the distance to `point`, which keeps its place in the picture. It stops short of the near plane.
[[nodiscard]] Camera zoomed(const Camera& camera, const glm::dvec3& point, double factor);

/// `metres` is to the right, along the line of sight, and straight up.
[[nodiscard]] Camera flown(const Camera& camera, const glm::dvec3& metres);
/// The same, but ahead is level, wherever the camera looks.
[[nodiscard]] Camera walked(const Camera& camera, const glm::dvec3& metres);

/// A level camera at eye height over `floor`, with the same heading.
[[nodiscard]] Camera standingOn(const Camera& camera, const glm::dvec3& floor);

/// Looks at the same target along `direction`. Seen from straight above, north is up.
[[nodiscard]] Camera facing(const Camera& camera, const glm::dvec3& direction);

/// Looks the same way, from where `box` takes up the share `fill` of a picture `aspect` times as wide as it is high.
[[nodiscard]] Camera fitted(Camera camera, const Box& box, double aspect, double fill);

/// What is as deep as the target keeps its size in the picture.
[[nodiscard]] Camera withProjection(Camera camera, bool orthographic);

/// Moves an orthographic camera's eye along its axis to just before `bounds` and its target, so that it cuts nothing
/// off.
[[nodiscard]] Camera clearOf(Camera camera, const Box& bounds);

/// The point as deep as the camera's target, and `pictureHeights` right and up from the middle of the picture.
[[nodiscard]] glm::dvec3 pointAtTargetDepth(const Camera& camera, const glm::dvec2& pictureHeights);

}  // namespace gangway::viewer::inline session
