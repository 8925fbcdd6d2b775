#include "viewer/web/picture/motion_pace.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <span>

namespace gangway::viewer::web {
namespace {

constexpr double kFramesPerSecond = 30;
/// A picture in motion is at least this share of the page's width, in eighths, so that its size seldom changes.
constexpr int kLeastEighths = 3;
constexpr int kSlowFramesBeforeFirstTrial = 15;
constexpr int kMostSlowFramesBeforeTrial = 2000;
/// For each side. The first frames after a change are slow, and the median passes over them.
constexpr std::size_t kTrialFrames = 5;
constexpr double kWinningShare = 0.8;

double medianOf(std::span<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

}  // namespace

MotionPace::MotionPace()
    : governor_(kFramesPerSecond, 1),
      slowFramesLeft_(kSlowFramesBeforeFirstTrial),
      slowFramesNext_(4 * kSlowFramesBeforeFirstTrial) {}

int MotionPace::eighths() const {
  return std::max(static_cast<int>(8 / std::sqrt(governor_.errorPixels())), kLeastEighths);
}

glm::ivec2 MotionPace::shrunk(glm::ivec2 sizePixels) const { return glm::max(sizePixels * eighths() / 8, 1); }

bool MotionPace::trying() const { return trialMs_.size() >= kTrialFrames; }

void MotionPace::observe(double frameMs, bool contested) {
  if (!contested || slowFramesLeft_ > 0) {
    trialMs_.clear();
    governor_.observe(frameMs);
    if (contested && eighths() < 8) --slowFramesLeft_;
    return;
  }
  trialMs_.push_back(frameMs);
  if (trialMs_.size() < 2 * kTrialFrames) return;
  const std::span all(trialMs_);
  if (medianOf(all.last(kTrialFrames)) < kWinningShare * medianOf(all.first(kTrialFrames))) webGl_ = !webGl_;
  trialMs_.clear();
  slowFramesLeft_ = slowFramesNext_;
  slowFramesNext_ = std::min(4 * slowFramesNext_, kMostSlowFramesBeforeTrial);
}

}  // namespace gangway::viewer::web
