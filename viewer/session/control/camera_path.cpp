#include "viewer/session/control/camera_path.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <glm/gtc/quaternion.hpp>

namespace gangway::viewer::inline session {
namespace {

glm::dquat attitudeOf(const Camera& camera) {
  const glm::dmat3 axes = axesOf(camera);
  return glm::quat_cast(glm::dmat3(axes[0], axes[1], -axes[2]));
}

}  // namespace

// It blends attitudes and not targets, since a target could pass through the eye.
Camera between(const Camera& from, const Camera& to, double share) {
  if (share <= 0 || from == to) return from;
  if (share >= 1 || from.orthographic() != to.orthographic()) return to;
  const glm::dmat3 axes = glm::mat3_cast(glm::slerp(attitudeOf(from), attitudeOf(to), share));
  const double reach = std::lerp(glm::distance(from.eye, from.target), glm::distance(to.eye, to.target), share);
  const glm::dvec3 eye = from.eye + (to.eye - from.eye) * share;
  return {.eye = eye,
          .target = eye - axes[2] * reach,
          .up = from.up == to.up ? from.up : axes[1],
          .fovDegrees = std::lerp(from.fovDegrees, to.fovDegrees, share),
          .orthoHeightMetres = std::lerp(from.orthoHeightMetres, to.orthoHeightMetres, share)};
}

Camera cameraAt(std::span<const Camera> path, double seconds) {
  assert(!path.empty());
  const double place = std::max(seconds, 0.0) * kCamerasPerSecond;
  const auto index = static_cast<std::size_t>(place);
  if (seconds >= secondsOf(path) || index + 1 >= path.size()) return path.back();
  return between(path[index], path[index + 1], place - static_cast<double>(index));
}

double secondsOf(std::span<const Camera> path) { return static_cast<double>(path.size() - 1) / kCamerasPerSecond; }

void PathRecorder::add(const Camera& camera, double elapsedSeconds) {
  const bool paused = camera == latest_;
  const double seconds = paused ? std::min(elapsedSeconds, kLongestPauseSeconds - pausedSeconds_) : elapsedSeconds;
  pausedSeconds_ = paused ? pausedSeconds_ + seconds : 0;
  const double intervals = seconds * kCamerasPerSecond;
  const int due = static_cast<int>(lead_ + intervals);
  for (int i = 1; i <= due; ++i) path_.push_back(between(latest_, camera, (i - lead_) / intervals));
  lead_ += intervals - due;
  latest_ = camera;
}

std::vector<Camera> PathRecorder::path() const {
  std::vector<Camera> cameras = path_;
  if (cameras.back() != latest_) cameras.push_back(latest_);
  return cameras;
}

}  // namespace gangway::viewer::inline session
