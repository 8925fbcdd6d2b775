#include "librender/viewer/frame_loop.h"

#include <chrono>

namespace gangway {
namespace {

/// Longer than the gaps in a drag or between the notches of a wheel.
constexpr double kStillSecondsBeforeRest = 0.25;
/// Between two pictures of the same view, so that the loaders get the processor.
constexpr double kLoadingPauseSeconds = 0.02;

}  // namespace

FrameLoop::FrameLoop(Renderer& renderer, float errorPixels, std::optional<double> framesPerSecond)
    : renderer_(renderer), errorPixels_(errorPixels) {
  if (framesPerSecond) governor_.emplace(*framesPerSecond, errorPixels);
}

bool FrameLoop::advance(View view, double nowSeconds) {
  const auto start = std::chrono::steady_clock::now();
  const bool moved = submitted_ && view.camera != submitted_->camera;
  view.errorPixels = errorPixels_;
  if (moved && governor_) view.errorPixels = governor_->errorPixels();
  if (!moved && submitted_ && nowSeconds < restSeconds_) view.errorPixels = submitted_->errorPixels;

  const bool retry = renderer_.framesInFlight() == 0 && improvable() && nowSeconds >= retrySeconds_;
  if (view != submitted_ || retry) {
    renderer_.submit(view);
    submitted_ = view;
  }
  if (moved) restSeconds_ = nowSeconds + kStillSecondsBeforeRest;
  // In motion the pipeline fills, so that its stages overlap. Otherwise it drains.
  if (renderer_.framesInFlight() < (moved ? renderer_.pipelineDepth() : 1)) return false;

  shown_ = renderer_.draw(Patience::kNone);
  frameMs_ = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  if (moved && governor_) governor_->observe(frameMs_);
  if (moved) restSeconds_ += frameMs_ / 1000;
  retrySeconds_ = nowSeconds + frameMs_ / 1000 + kLoadingPauseSeconds;
  return true;
}

std::optional<double> FrameLoop::dueSeconds() const {
  if (!submitted_ || renderer_.framesInFlight() > 0) return 0;
  if (improvable()) return retrySeconds_;
  if (submitted_->errorPixels != errorPixels_) return restSeconds_;
  return std::nullopt;
}

bool FrameLoop::improvable() const { return shown_ && (shown_->loading || !shown_->exact); }

}  // namespace gangway
