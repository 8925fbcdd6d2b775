#pragma once

#include <glm/mat3x3.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include "libbase/geometry/box.h"

namespace gangway::inline base {

/// In the store's frame: metres, Z up.
struct Camera {
  glm::dvec3 eye{0, 0, 0};
  glm::dvec3 target{0, 1, 0};
  glm::dvec3 up{0, 0, 1};
  /// Vertical.
  double fovDegrees = 60;
  /// Above 0, the camera is orthographic: the picture is this high, and shows all that is ahead of the eye's plane.
  double orthoHeightMetres = 0;

  [[nodiscard]] bool orthographic() const { return orthoHeightMetres > 0; }
  bool operator==(const Camera&) const = default;
};

/// Nothing nearer to the eye, along the view axis, is drawn. There is no far plane.
constexpr double kNearMetres = 0.005;

/// An orthographic picture that is lower than this has no scale that a frame can hold.
constexpr double kLeastOrthoHeightMetres = 1e-6;

/// The columns are right, up and forward, of unit length. Looking straight along `up`, Y or X stands in for it.
[[nodiscard]] glm::dmat3 axesOf(const Camera& camera);

struct SightLine {
  glm::dvec3 origin;
  /// One metre along the view axis, so `origin + step * depth` is the point at that depth.
  glm::dvec3 step;
};

/// The line through a place in the picture, in pixels from its bottom left corner. Pixel centres are at halves.
[[nodiscard]] SightLine sightLine(const Camera& camera, glm::ivec2 sizePixels, glm::dvec2 place);

/// The reverse: a point's place in the picture, and its depth in metres. Behind the eye, only the depth is of use.
[[nodiscard]] glm::dvec3 placeInPicture(const Camera& camera, glm::ivec2 sizePixels, const glm::dvec3& point);

/// The height of the picture, in metres, at a depth.
[[nodiscard]] double heightAtDepth(const Camera& camera, double depthMetres);

/// A three-quarter view from above that just holds `bounds` in a picture `aspect` times as wide as it is high.
[[nodiscard]] Camera framing(const Box& bounds, double aspect);

}  // namespace gangway::inline base
