#pragma once

#include <glm/vec2.hpp>
#include <vector>

#include "librender/frame/error_governor.h"

namespace gangway::viewer::web {

/// Holds the frame rate in motion, by drawing smaller pictures. While it must do that, it now and then tries the other
/// way of drawing for a few frames, and keeps whichever is quicker.
class MotionPace {
 public:
  MotionPace();

  [[nodiscard]] glm::ivec2 shrunk(glm::ivec2 sizePixels) const;
  /// For the next frame that either could draw.
  [[nodiscard]] bool favoursWebGl(bool moving) const { return webGl_ != (moving && trying()); }
  /// Takes the time of a moving frame. It is `contested` if `favoursWebGl` chose how it was drawn.
  void observe(double frameMs, bool contested);

 private:
  [[nodiscard]] int eighths() const;
  [[nodiscard]] bool trying() const;

  /// Its error is how many times fewer pixels than the page's a picture has.
  render::ErrorGovernor governor_;
  bool webGl_ = true;
  /// How many more slow frames there are to be before a trial, and how many before the one after.
  int slowFramesLeft_;
  int slowFramesNext_;
  /// A trial's frames: some as usual, and then as many the other way, all of one size.
  std::vector<double> trialMs_;
};

}  // namespace gangway::viewer::web
