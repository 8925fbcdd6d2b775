#pragma once

#include <optional>

#include "librender/error_governor.h"
#include "librender/renderer.h"

namespace gangway {

/// Keeps a renderer's picture up to date with a view, and draws nothing once it is.
class FrameLoop {
 public:
  /// With `framesPerSecond`, a moving view is drawn with whatever error above `errorPixels` holds that rate.
  FrameLoop(Renderer& renderer, float errorPixels, std::optional<double> framesPerSecond);

  /// Takes one step toward showing `view`, on a clock that reads `nowSeconds`. True if there is a new picture.
  bool advance(View view, double nowSeconds);
  /// When `advance` will have more to do, if the view stays the same. Empty at rest.
  [[nodiscard]] std::optional<double> dueSeconds() const;

  /// Of the renderer's picture. Empty until there is one.
  [[nodiscard]] const std::optional<FrameReport>& shown() const { return shown_; }
  /// What that picture took, without any wait for the display.
  [[nodiscard]] double frameMs() const { return frameMs_; }

 private:
  [[nodiscard]] bool improvable() const;

  Renderer& renderer_;
  float errorPixels_;
  std::optional<ErrorGovernor> governor_;
  std::optional<View> submitted_;
  std::optional<FrameReport> shown_;
  double frameMs_ = 0;
  /// Until then, the view counts as moving.
  double restSeconds_ = 0;
  double retrySeconds_ = 0;
};

}  // namespace gangway
