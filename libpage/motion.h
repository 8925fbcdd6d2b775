#pragma once

#include <optional>

#include "formats/camera.h"

namespace gangway {

/// Guesses where the camera is going from where it has been. It counts in frames, not seconds, so a recorded path
/// prefetches alike at any speed.
class MotionPredictor {
 public:
  /// Call it once for each frame.
  void observe(const Camera& camera);
  /// The camera some frames after the last one observed, if it keeps moving and turning as it has been.
  [[nodiscard]] Camera predict(double frames) const;

 private:
  std::optional<Camera> last_;
  glm::dvec3 stepMetres_{0};
  /// The change of the unit view direction in one frame.
  glm::dvec3 turn_{0};
};

}  // namespace gangway
