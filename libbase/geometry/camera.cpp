#include "libbase/geometry/camera.h"

#include <cmath>
#include <glm/trigonometric.hpp>

namespace gangway::inline base {

glm::dmat3 axesOf(const Camera& camera) {
  const glm::dvec3 forward = glm::normalize(camera.target - camera.eye);
  glm::dvec3 right(0);
  for (const glm::dvec3& up : {glm::normalize(camera.up), glm::dvec3(0, 1, 0), glm::dvec3(1, 0, 0)}) {
    right = glm::cross(forward, up);
    if (glm::length(right) > 1e-9) break;
  }
  right = glm::normalize(right);
  return {right, glm::cross(right, forward), forward};
}

double heightAtDepth(const Camera& camera, double depthMetres) {
  return camera.orthographic() ? camera.orthoHeightMetres
                               : 2 * depthMetres * std::tan(glm::radians(camera.fovDegrees) / 2);
}

SightLine sightLine(const Camera& camera, glm::ivec2 sizePixels, glm::dvec2 place) {
  const glm::dmat3 axes = axesOf(camera);
  const glm::dvec2 fromMiddle = (place - glm::dvec2(sizePixels) / 2.0) * (heightAtDepth(camera, 1) / sizePixels.y);
  const glm::dvec3 aside = axes * glm::dvec3(fromMiddle, 0);
  return camera.orthographic() ? SightLine{camera.eye + aside, axes[2]} : SightLine{camera.eye, axes[2] + aside};
}

glm::dvec3 placeInPicture(const Camera& camera, glm::ivec2 sizePixels, const glm::dvec3& point) {
  const glm::dvec3 seen = (point - camera.eye) * axesOf(camera);
  return {glm::dvec2(seen) * (sizePixels.y / heightAtDepth(camera, seen.z)) + glm::dvec2(sizePixels) / 2.0, seen.z};
}

Camera framing(const Box& bounds, double aspect) {
  if (bounds.empty()) return {};
  // Clear of the near plane, however small the model is.
  constexpr double kLeastGapMetres = 0.01;
  constexpr double kFill = 0.92;
  const glm::dvec3 back = glm::normalize(glm::dvec3(1, -1.35, 0.9));
  Camera camera{.eye = back, .target = {0, 0, 0}};
  const glm::dmat3 axes = axesOf(camera);
  const double slope = std::tan(glm::radians(camera.fovDegrees) / 2) * kFill;
  double distance = 0;
  for (int corner = 0; corner < 8; ++corner) {
    const glm::dvec3 seen = (bounds.corner(corner) - bounds.centre()) * axes;
    const double gap = std::max({std::abs(seen.x) / (slope * aspect), std::abs(seen.y) / slope, kLeastGapMetres});
    distance = std::max(distance, gap - seen.z);
  }
  camera.target = bounds.centre();
  camera.eye = camera.target + back * distance;
  return camera;
}

}  // namespace gangway::inline base
