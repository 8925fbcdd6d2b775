#include "viewer/session/control/path_player.h"

#include <algorithm>
#include <cmath>

namespace gangway::viewer::inline session {

long PathPlayer::place() const { return std::lround(playedSeconds_ * kCamerasPerSecond); }

void PathPlayer::play() {
  playing_ = !path_.empty();
  if (playing_ && playedSeconds_ >= secondsOf(path_)) playedSeconds_ = 0;
}

void PathPlayer::rewind() {
  playing_ = false;
  playedSeconds_ = 0;
}

Camera PathPlayer::advance(double seconds) {
  playedSeconds_ = std::min(playedSeconds_ + seconds, secondsOf(path_));
  playing_ = playedSeconds_ < secondsOf(path_);
  return cameraAt(path_, playedSeconds_);
}

Camera PathPlayer::step(int cameras) {
  const auto count = static_cast<long>(path_.size());
  const long index = (place() + cameras + count) % count;
  playing_ = false;
  playedSeconds_ = static_cast<double>(index) / kCamerasPerSecond;
  return path_[index];
}

void PathPlayer::observe(const Camera& camera, double elapsedSeconds) {
  if (recorder_) recorder_->add(camera, elapsedSeconds);
}

void PathPlayer::stopRecording(const Camera& camera) {
  if (!recorder_) return;
  recorder_->add(camera, 0);
  path_ = recorder_->path();
  recorder_.reset();
  rewind();
}

}  // namespace gangway::viewer::inline session
