#include "librender/viewer/control/navigation.h"

#include <algorithm>
#include <cmath>
#include <glm/gtc/quaternion.hpp>

#include "librender/view.h"

namespace gangway {
namespace {

constexpr glm::dvec3 kUp{0, 0, 1};
constexpr double kSteepestRadians = glm::radians(89.5);
constexpr double kClosestMetres = 4 * kNearMetres;
/// Farther than any model needs, and near enough for a double to tell the eye from its target.
constexpr double kFarthestMetres = 1e9;

glm::dvec3 levelRight(const Camera& camera) {
  const glm::dmat3 axes = axesOf(camera);
  const glm::dvec3 right = glm::cross(axes[2], kUp);
  return glm::length(right) > 1e-9 ? glm::normalize(right) : axes[0];
}

glm::dvec3 levelAhead(const Camera& camera) { return glm::cross(kUp, levelRight(camera)); }

double depthOf(const Camera& camera, const glm::dvec3& point) {
  return glm::dot(point - camera.eye, axesOf(camera)[2]);
}

glm::dvec3 offsetAtDepth(const Camera& camera, const glm::dvec2& pictureHeights, double depthMetres) {
  const double heightMetres = 2 * depthMetres * std::tan(glm::radians(camera.fovDegrees) / 2);
  return axesOf(camera) * glm::dvec3(pictureHeights * heightMetres, 0);
}

Camera shifted(Camera camera, const glm::dvec3& metres) {
  camera.eye += metres;
  camera.target += metres;
  return camera;
}

}  // namespace

Camera turned(const Camera& camera, const glm::dvec3& pivot, const glm::dvec2& radians) {
  const double pitch = std::asin(std::clamp(axesOf(camera)[2].z, -1.0, 1.0));
  const double tilt = std::clamp(pitch + radians.y, -kSteepestRadians, kSteepestRadians) - pitch;
  const glm::dquat turn = glm::angleAxis(-radians.x, kUp) * glm::angleAxis(tilt, levelRight(camera));
  return {.eye = pivot + turn * (camera.eye - pivot),
          .target = pivot + turn * (camera.target - pivot),
          .fovDegrees = camera.fovDegrees};
}

Camera panned(const Camera& camera, const glm::dvec3& anchor, const glm::dvec2& pictureHeights) {
  return shifted(camera, -offsetAtDepth(camera, pictureHeights, depthOf(camera, anchor)));
}

Camera zoomed(const Camera& camera, const glm::dvec3& point, double factor) {
  const double depthMetres = depthOf(camera, point);
  if (depthMetres <= 0) return camera;
  const double newDepthMetres =
      std::clamp(depthMetres * factor, std::min(depthMetres, kClosestMetres), std::max(depthMetres, kFarthestMetres));
  Camera result = camera;
  result.eye = point + (camera.eye - point) * (newDepthMetres / depthMetres);
  result.target = result.eye + axesOf(camera)[2] * newDepthMetres;
  return result;
}

Camera flown(const Camera& camera, const glm::dvec3& metres) {
  return shifted(camera, glm::dmat3(levelRight(camera), axesOf(camera)[2], kUp) * metres);
}

Camera walked(const Camera& camera, const glm::dvec3& metres) {
  return shifted(camera, glm::dmat3(levelRight(camera), levelAhead(camera), kUp) * metres);
}

Camera standingOn(const Camera& camera, const glm::dvec3& floor) {
  constexpr double kTargetMetres = 5;
  const glm::dvec3 eye = floor + kUp * kEyeHeightMetres;
  return {.eye = eye, .target = eye + levelAhead(camera) * kTargetMetres, .fovDegrees = camera.fovDegrees};
}

glm::dvec3 pointAtTargetDepth(const Camera& camera, const glm::dvec2& pictureHeights) {
  return camera.target + offsetAtDepth(camera, pictureHeights, glm::distance(camera.eye, camera.target));
}

}  // namespace gangway
