#include "libpage/motion.h"

namespace gangway {
namespace {

/// The weight of the newest frame. A mouse moves in jerks, which this evens out over a few frames.
constexpr double kResponse = 0.4;
/// A turn is not followed further than this, about 45 degrees.
constexpr double kMostTurn = 1;

}  // namespace

void MotionPredictor::observe(const Camera& camera) {
  if (last_) {
    stepMetres_ = glm::mix(stepMetres_, camera.eye - last_->eye, kResponse);
    turn_ = glm::mix(turn_, axesOf(camera)[2] - axesOf(*last_)[2], kResponse);
  }
  last_ = camera;
}

Camera MotionPredictor::predict(double frames) const {
  Camera camera = last_.value_or(Camera{});
  const glm::dvec3 forward = axesOf(camera)[2];
  const glm::dvec3 sideways = (turn_ - forward * glm::dot(turn_, forward)) * frames;
  camera.eye += stepMetres_ * frames;
  camera.target = camera.eye + forward + sideways / std::max(glm::length(sideways) / kMostTurn, 1.0);
  return camera;
}

}  // namespace gangway
