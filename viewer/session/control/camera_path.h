#pragma once

#include <span>
#include <vector>

#include "libbase/geometry/camera.h"

namespace gangway::viewer::inline session {

/// A camera file holds no times. The viewer records and plays at this rate, as `bench --rate 30` does.
constexpr double kCamerasPerSecond = 30;

/// `share` of the way from one camera to another.
[[nodiscard]] Camera between(const Camera& from, const Camera& to, double share);

/// Where a path is `seconds` after its start, between two of its cameras if need be. `path` is not empty.
[[nodiscard]] Camera cameraAt(std::span<const Camera> path, double seconds);
[[nodiscard]] double secondsOf(std::span<const Camera> path);

/// Turns cameras that come at uneven times into a path. A long pause becomes a short one.
class PathRecorder {
 public:
  static constexpr double kLongestPauseSeconds = 1;

  explicit PathRecorder(const Camera& first) : path_{first}, latest_(first) {}

  /// Takes the camera as it is `elapsedSeconds` after the last one.
  void add(const Camera& camera, double elapsedSeconds);
  /// From the first camera to the latest.
  [[nodiscard]] std::vector<Camera> path() const;

 private:
  std::vector<Camera> path_;
  Camera latest_;
  /// From the last camera of `path_` to `latest_`, in intervals between cameras. Less than 1.
  double lead_ = 0;
  double pausedSeconds_ = 0;
};

}  // namespace gangway::viewer::inline session
