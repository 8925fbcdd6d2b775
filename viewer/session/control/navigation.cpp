#include "viewer/session/control/navigation.h"

#include <algorithm>
#include <cmath>
#include <glm/gtc/quaternion.hpp>

namespace gangway::viewer::inline session {
namespace {

constexpr glm::dvec3 kUp{0, 0, 1};
constexpr double kSteepestRadians = glm::radians(89.5);
constexpr double kClosestMetres = 4 * kNearMetres;
/// Farther than any model needs, and near enough for a double to tell the eye from its target.
constexpr double kFarthestMetres = 1e9;
constexpr double kLeastHeightMetres = 1e-3;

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
  return axesOf(camera) * glm::dvec3(pictureHeights * heightAtDepth(camera, depthMetres), 0);
}

/// The picture's height for each metre of depth, in perspective.
double spreadOf(const Camera& camera) { return 2 * std::tan(glm::radians(camera.fovDegrees) / 2); }

Camera zoomedFlat(Camera camera, const glm::dvec3& point, double factor) {
  const double heightMetres = std::clamp(camera.orthoHeightMetres * factor, kLeastHeightMetres, kFarthestMetres);
  const glm::dvec3 ahead = axesOf(camera)[2];
  const double depthMetres = std::max(depthOf(camera, point), kClosestMetres);
  const glm::dvec3 aside = point - camera.eye - ahead * depthOf(camera, point);
  camera.eye += aside * (1 - heightMetres / camera.orthoHeightMetres);
  camera.target = camera.eye + ahead * depthMetres;
  camera.orthoHeightMetres = heightMetres;
  return camera;
}

}  // namespace

Camera shifted(Camera camera, const glm::dvec3& metres) {
  camera.eye += metres;
  camera.target += metres;
  return camera;
}

Camera turned(const Camera& camera, const glm::dvec3& pivot, const glm::dvec2& radians) {
  const double pitch = std::asin(std::clamp(axesOf(camera)[2].z, -1.0, 1.0));
  const double tilt = std::clamp(pitch + radians.y, -kSteepestRadians, kSteepestRadians) - pitch;
  const glm::dquat turn = glm::angleAxis(-radians.x, kUp) * glm::angleAxis(tilt, levelRight(camera));
  return {.eye = pivot + turn * (camera.eye - pivot),
          .target = pivot + turn * (camera.target - pivot),
          .fovDegrees = camera.fovDegrees,
          .orthoHeightMetres = camera.orthoHeightMetres};
}

Camera panned(const Camera& camera, const glm::dvec3& anchor, const glm::dvec2& pictureHeights) {
  return shifted(camera, -offsetAtDepth(camera, pictureHeights, depthOf(camera, anchor)));
}

Camera zoomed(const Camera& camera, const glm::dvec3& point, double factor) {
  if (camera.orthographic()) return zoomedFlat(camera, point, factor);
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

Camera facing(const Camera& camera, const glm::dvec3& direction) {
  Camera result = camera;
  result.eye = camera.target - glm::normalize(direction) * glm::distance(camera.eye, camera.target);
  result.up = direction.x == 0 && direction.y == 0 ? glm::dvec3(0, direction.z < 0 ? 1 : -1, 0) : kUp;
  return result;
}

Camera fitted(Camera camera, const Box& box, double aspect, double fill) {
  if (box.empty()) return camera;
  const glm::dmat3 axes = axesOf(camera);
  double heightMetres = kLeastHeightMetres;
  double distanceMetres = 0;
  for (int corner = 0; corner < 8; ++corner) {
    const glm::dvec3 seen = (box.corner(corner) - box.centre()) * axes;
    const double neededMetres = 2 * std::max(std::abs(seen.x) / aspect, std::abs(seen.y)) / fill;
    heightMetres = std::max(heightMetres, neededMetres);
    distanceMetres = std::max(distanceMetres, std::max(neededMetres / spreadOf(camera), kClosestMetres) - seen.z);
  }
  camera.target = box.centre();
  camera.eye = camera.target - axes[2] * distanceMetres;
  if (camera.orthographic()) camera.orthoHeightMetres = heightMetres;
  return camera;
}

Camera withProjection(Camera camera, bool orthographic) {
  if (orthographic == camera.orthographic()) return camera;
  if (orthographic) {
    camera.orthoHeightMetres = spreadOf(camera) * glm::distance(camera.eye, camera.target);
  } else {
    camera.eye = camera.target - axesOf(camera)[2] * (camera.orthoHeightMetres / spreadOf(camera));
    camera.orthoHeightMetres = 0;
  }
  return camera;
}

Camera clearOf(Camera camera, const Box& bounds) {
  if (!camera.orthographic() || bounds.empty()) return camera;
  // A target that is outside the bounds may be a stray part, which then about fills the picture.
  double nearestMetres =
      depthOf(camera, camera.target) - (bounds.contains(camera.target) ? 0 : camera.orthoHeightMetres);
  for (int corner = 0; corner < 8; ++corner) {
    nearestMetres = std::min(nearestMetres, depthOf(camera, bounds.corner(corner)));
  }
  camera.eye += axesOf(camera)[2] * (nearestMetres - kClosestMetres - bounds.longestSide() / 100);
  return camera;
}

glm::dvec3 pointAtTargetDepth(const Camera& camera, const glm::dvec2& pictureHeights) {
  return camera.target + offsetAtDepth(camera, pictureHeights, glm::distance(camera.eye, camera.target));
}

}  // namespace gangway::viewer::inline session
