#pragma once

#include <optional>
#include <vector>

#include "viewer/session/control/camera_path.h"

namespace gangway::viewer::inline session {

/// Plays a path by the clock, steps along it, or records another in its place.
class PathPlayer {
 public:
  explicit PathPlayer(std::vector<Camera> path) : path_(std::move(path)) {}

  [[nodiscard]] const std::vector<Camera>& path() const { return path_; }
  [[nodiscard]] bool playing() const { return playing_; }
  [[nodiscard]] bool recording() const { return recorder_.has_value(); }
  [[nodiscard]] double playedSeconds() const { return playedSeconds_; }
  /// The camera that was last shown, from 0.
  [[nodiscard]] long place() const;

  /// Goes on from where it paused, or starts again after the end. With no path it does nothing.
  void play();
  void pause() { playing_ = false; }
  void rewind();
  /// While it plays: the camera `seconds` later. At the end it stops.
  [[nodiscard]] Camera advance(double seconds);
  /// Pauses, and goes that many cameras on or back, round the ends. There must be a path.
  [[nodiscard]] Camera step(int cameras);

  void startRecording(const Camera& camera) { recorder_.emplace(camera); }
  /// While it records, it takes the camera as it is `elapsedSeconds` after the last one.
  void observe(const Camera& camera, double elapsedSeconds);
  /// The recording becomes the path.
  void stopRecording(const Camera& camera);

 private:
  std::vector<Camera> path_;
  bool playing_ = false;
  double playedSeconds_ = 0;
  std::optional<PathRecorder> recorder_;
};

}  // namespace gangway::viewer::inline session
