#pragma once

namespace gangway::render::inline frame {

/// Holds a frame rate in motion by raising the error, and lowers it again when frames are quick.
class ErrorGovernor {
 public:
  /// `framesPerSecond` is positive. The error never falls below `leastErrorPixels`.
  ErrorGovernor(double framesPerSecond, float leastErrorPixels);

  /// The error for the next moving frame.
  [[nodiscard]] float errorPixels() const { return errorPixels_; }
  /// Takes the time that a moving frame needed, without any wait for the display.
  void observe(double frameMs);

 private:
  double targetMs_;
  float leastErrorPixels_;
  float errorPixels_;
};

}  // namespace gangway::render::inline frame
