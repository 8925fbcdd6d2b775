#include "librender/viewer/control/pilot.h"

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>

#include "librender/viewer/control/navigation.h"

namespace gangway {
namespace {

constexpr double kSecondsToFlyAcross = 15;
constexpr double kBriskWalkMetresPerSecond = 2.5;
constexpr double kHurryFactor = 4;
constexpr double kFactorPerSpeedStep = 1.4;
constexpr double kMostSpeedSteps = 30;
constexpr double kZoomPerNotch = 0.85;
constexpr double kZoomPerDoubleClick = 0.4;
constexpr double kOrbitRadiansPerHeight = 3;
/// In fields of view, so that a narrow lens turns more slowly.
constexpr double kLookPerHeight = 1.6;
constexpr double kTurnPerSecond = 1.3;

}  // namespace

std::string_view nameOf(Travel travel) {
  return travel == Travel::kOrbit ? "Orbit" : travel == Travel::kFly ? "Fly" : "Walk";
}

Pilot::Pilot(const Camera& camera, const Box& bounds, Pick pick)
    : camera_(camera),
      pick_(std::move(pick)),
      modelMetres_(bounds.empty() || bounds.longestSide() == 0 ? 1 : glm::length(bounds.size())) {}

double Pilot::metresPerSecond() const {
  const double flying = modelMetres_ / kSecondsToFlyAcross;
  const double base = travel_ == Travel::kWalk ? std::min(flying, kBriskWalkMetresPerSecond) : flying;
  return base * std::pow(kFactorPerSpeedStep, speedSteps_);
}

void Pilot::changeSpeed(double steps) {
  speedSteps_ = std::clamp(speedSteps_ + steps, -kMostSpeedSteps, kMostSpeedSteps);
}

void Pilot::handle(const Press& press) {
  if (press.button == Button::kMiddle || (press.button == Button::kLeft && press.shift && travel_ == Travel::kOrbit)) {
    gesture_ = Gesture::kPan;
  } else {
    gesture_ = press.button == Button::kLeft && travel_ == Travel::kOrbit ? Gesture::kOrbit : Gesture::kLook;
  }
  cursor_ = press.cursor;
  if (gesture_ == Gesture::kLook) return;
  // Over the background, the middle of the picture is the pivot that users expect.
  anchor_ = pick_(press.cursor).value_or(camera_.target);
}

void Pilot::handle(const Drag& drag) {
  const glm::dvec2 heights = drag.cursor - cursor_;
  cursor_ = drag.cursor;
  if (heights == glm::dvec2(0)) return;
  switch (gesture_) {
    case Gesture::kLook:
      camera_ = turned(camera_, camera_.eye, heights * kLookPerHeight * glm::radians(camera_.fovDegrees));
      break;
    case Gesture::kOrbit:
      camera_ = turned(camera_, anchor_, heights * kOrbitRadiansPerHeight);
      break;
    case Gesture::kPan:
      camera_ = panned(camera_, anchor_, heights);
      break;
  }
}

void Pilot::handle(const DoubleClick& click) {
  const std::optional<glm::dvec3> point = pick_(click.cursor);
  if (!point || *point == camera_.eye) return;
  if (travel_ == Travel::kWalk) {
    camera_ = standingOn(camera_, *point);
    return;
  }
  camera_.target = *point;
  camera_ = zoomed(camera_, *point, kZoomPerDoubleClick);
}

void Pilot::handle(const Scroll& scroll) {
  if (travel_ == Travel::kOrbit) {
    camera_ = zoomed(camera_, pointUnder(scroll.cursor), std::pow(kZoomPerNotch, scroll.notches));
  } else {
    changeSpeed(scroll.notches);
  }
}

void Pilot::move(const std::set<Motion>& motions, double seconds) {
  const auto axis = [&](Motion positive, Motion negative) {
    return static_cast<double>(motions.contains(positive)) - static_cast<double>(motions.contains(negative));
  };
  if (const double turn = axis(Motion::kTurnRight, Motion::kTurnLeft); turn != 0) {
    camera_ = turned(camera_, camera_.eye, {turn * kTurnPerSecond * glm::radians(camera_.fovDegrees) * seconds, 0});
  }
  const glm::dvec3 heading{axis(Motion::kRight, Motion::kLeft), axis(Motion::kAhead, Motion::kBack),
                           axis(Motion::kUp, Motion::kDown)};
  if (heading == glm::dvec3(0)) return;
  const double metres = metresPerSecond() * seconds * (motions.contains(Motion::kHurry) ? kHurryFactor : 1);
  camera_ = (travel_ == Travel::kWalk ? walked : flown)(camera_, glm::normalize(heading) * metres);
}

glm::dvec3 Pilot::pointUnder(const Cursor& cursor) const {
  return pick_(cursor).value_or(pointAtTargetDepth(camera_, cursor));
}

}  // namespace gangway
