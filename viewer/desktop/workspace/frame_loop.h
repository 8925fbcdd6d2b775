#pragma once

#include <optional>

#include "librender/frame/error_governor.h"
#include "librender/renderer.h"

namespace gangway::viewer::desktop {

/// Keeps a renderer's picture up to date with a view, and draws nothing once it is.
class FrameLoop {
 public:
  /// With `framesPerSecond`, a moving view is drawn with whatever error above its own holds that rate.
  FrameLoop(render::Renderer& renderer, std::optional<double> framesPerSecond);

  /// Takes one step toward showing `view`, on a clock that reads `nowSeconds`. True if there is a new picture.
  bool advance(render::View view, double nowSeconds);
  /// Draws the view again, as after a change to the renderer.
  void redraw() { stale_ = true; }
  /// When `advance` will have more to do, if the view stays the same. Empty at rest.
  [[nodiscard]] std::optional<double> dueSeconds() const;

  /// Until then, the view counts as moving.
  [[nodiscard]] double restSeconds() const { return restSeconds_; }

  /// Of the renderer's picture. Empty until there is one.
  [[nodiscard]] const std::optional<render::FrameReport>& shown() const { return shown_; }
  /// What that picture took, without any wait for the display.
  [[nodiscard]] double frameMs() const { return frameMs_; }

 private:
  /// When drawing the same view again would give a better picture. Empty if it never would.
  [[nodiscard]] std::optional<double> improvableSeconds() const;

  render::Renderer& renderer_;
  std::optional<double> framesPerSecond_;
  /// As asked, whatever the governor makes of it.
  float errorPixels_ = -1;
  bool stale_ = false;
  std::optional<render::ErrorGovernor> governor_;
  std::optional<render::View> submitted_;
  std::optional<render::FrameReport> shown_;
  double frameMs_ = 0;
  double restSeconds_ = 0;
  double retrySeconds_ = 0;
};

}  // namespace gangway::viewer::desktop
