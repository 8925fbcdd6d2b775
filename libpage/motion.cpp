#include "libpage/motion.h"

#include <algorithm>
#include <cmath>
#include <glm/gtc/quaternion.hpp>

namespace gangway::paging {
namespace {

/// A step is a jump if it is longer than this, and this many times the step before.
constexpr double kLeastJumpMetres = 2;
constexpr double kJumpRatio = 8;
constexpr double kJumpRadians = glm::radians(45.0);
/// A turn is not followed further than this.
constexpr double kMostTurnRadians = glm::radians(90.0);

/// The axis, times the angle, of the turn from one camera to another.
glm::dvec3 turnBetween(const Camera& from, const Camera& to) {
  glm::dquat turn = glm::quat_cast(axesOf(to) * glm::transpose(axesOf(from)));
  if (turn.w < 0) turn = -turn;
  const glm::dvec3 axis(turn.x, turn.y, turn.z);
  const double sine = glm::length(axis);
  return sine > 0 ? axis * (2 * std::atan2(sine, turn.w) / sine) : glm::dvec3(0);
}

}  // namespace

void MotionPredictor::observe(const Camera& camera) {
  Pose pose{camera.eye, glm::dvec3(0)};
  jumped_ = false;
  if (!poses_.empty()) {
    const glm::dvec3 turn = turnBetween(last_, camera);
    const double stepBefore = poses_.size() > 1 ? glm::distance(last_.eye, poses_[poses_.size() - 2].eye) : 0;
    jumped_ = glm::length(turn) > kJumpRadians ||
              glm::distance(last_.eye, camera.eye) >
                  std::max(kLeastJumpMetres, kJumpRatio * std::max(stepBefore, jumpMetres_));
    jumpMetres_ = jumped_ ? glm::distance(last_.eye, camera.eye) : 0;
    pose.turned = poses_.back().turned + turn;
    if (jumped_ || camera == last_) {
      poses_.clear();
      rested_ = !jumped_;
    }
  }
  poses_.push_back(pose);
  if (poses_.size() > kPoses) poses_.pop_front();
  last_ = camera;
  ++frames_;
}

Camera MotionPredictor::predict(double frames) const {
  if (poses_.size() < 2) return last_;
  frames = std::min<double>(frames, kMostFramesAhead);

  // About the middle frame, t and t² less its mean are orthogonal, so each has its own least-squares weight.
  const auto count = static_cast<double>(poses_.size());
  const double now = (count - 1) / 2;
  const double squares = count * (count * count - 1) / 12;
  const double bends = squares * (count * count - 4) / 15;
  // A parabola through a few poses follows their noise.
  const bool bending = poses_.size() > 4;
  glm::dvec3 step(0);
  glm::dvec3 turn(0);
  double t = -now;
  for (const Pose& pose : poses_) {
    double weight = t / squares * frames;
    if (bending) weight += (t * t - squares / count) / bends * frames * (2 * now + frames);
    step += weight * (pose.eye - last_.eye);
    turn += weight * (pose.turned - poses_.back().turned);
    ++t;
  }

  const double radians = glm::length(turn);
  const glm::dquat rotation =
      radians > 0 ? glm::angleAxis(std::min(radians, kMostTurnRadians), turn / radians) : glm::dquat(1, 0, 0, 0);
  Camera camera = last_;
  camera.eye += step;
  camera.target = camera.eye + rotation * (last_.target - last_.eye);
  camera.up = rotation * last_.up;
  return camera;
}

}  // namespace gangway::paging
