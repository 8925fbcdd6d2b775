#include "librender/frame/error_governor.h"

#include <algorithm>
#include <cmath>

namespace gangway::render::inline frame {
namespace {

/// Beyond this the picture is of no use, and the time goes on filling pixels, which no error saves.
constexpr float kMostErrorPixels = 32;
/// Where raising starts from when the least error is 0.
constexpr float kFirstErrorPixels = 0.25F;
/// Frames between this share of the target and the target itself leave the error alone, so that it settles.
constexpr double kComfortableShare = 0.75;

}  // namespace

ErrorGovernor::ErrorGovernor(double framesPerSecond, float leastErrorPixels)
    : targetMs_(1000 / framesPerSecond), leastErrorPixels_(leastErrorPixels), errorPixels_(leastErrorPixels) {}

void ErrorGovernor::observe(double frameMs) {
  const double load = frameMs / targetMs_;
  if (load > 1) {
    const auto raised = static_cast<float>(std::max(errorPixels_, kFirstErrorPixels) * std::min(1.1 * load, 2.0));
    errorPixels_ = std::max(std::min(raised, kMostErrorPixels), leastErrorPixels_);
  } else if (load < kComfortableShare) {
    const auto lowered = static_cast<float>(errorPixels_ * std::max(std::sqrt(load / kComfortableShare), 0.8));
    errorPixels_ = lowered < kFirstErrorPixels ? leastErrorPixels_ : std::max(lowered, leastErrorPixels_);
  }
}

}  // namespace gangway::render::inline frame
