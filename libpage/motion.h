#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>

#include "libbase/geometry/camera.h"

namespace gangway::paging {

/// Guesses where the camera is going, from a parabola fitted to its last poses by least squares, as in Nikitina,
/// Nikitin and Klimenko, "Implementation of Occlusion Culling in Avango". It counts in frames, not seconds, so a
/// recorded path is predicted alike at any speed.
class MotionPredictor {
 public:
  static constexpr std::size_t kPoses = 20;
  static constexpr int kMostFramesAhead = 10;

  /// Call it once for each frame. A camera that stops or jumps starts the history afresh.
  void observe(const Camera& camera);
  /// The camera some frames, up to kMostFramesAhead, after the last one observed.
  [[nodiscard]] Camera predict(double frames) const;
  /// The last camera does not follow from the one before: it is somewhere else, or looks another way.
  [[nodiscard]] bool jumped() const { return jumped_; }
  /// The camera before the last was at rest.
  [[nodiscard]] bool setOff() const { return poses_.size() == 2 && rested_; }
  /// How many cameras have been observed.
  [[nodiscard]] std::uint64_t frames() const { return frames_; }

 private:
  struct Pose {
    glm::dvec3 eye;
    /// The sum of each frame's turn, as an axis times an angle. A steady turn makes it a straight line.
    glm::dvec3 turned;
  };

  Camera last_;
  std::deque<Pose> poses_;
  std::uint64_t frames_ = 0;
  bool jumped_ = false;
  /// The last step, if it was a jump. Another like it is just fast travel.
  double jumpMetres_ = 0;
  bool rested_ = false;
};

}  // namespace gangway::paging
