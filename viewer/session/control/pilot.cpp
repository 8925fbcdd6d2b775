#include "viewer/session/control/pilot.h"

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>
#include <utility>

#include "viewer/session/control/camera_path.h"
#include "viewer/session/control/landing.h"
#include "viewer/session/control/navigation.h"

namespace gangway::viewer::inline session {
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
constexpr double kGlideSeconds = 0.35;
/// An eye that is farther than this from the model is looking at it, and is not standing on its roof.
constexpr double kOverviewMetres = 2 * kEyeHeightMetres;

}  // namespace

std::string_view nameOf(Travel travel) {
  return travel == Travel::kOrbit ? "Orbit" : travel == Travel::kFly ? "Fly" : "Walk";
}

Pilot::Pilot(const Camera& camera, const Box& bounds, Pick pick, Walk walk)
    : camera_(camera),
      pick_(std::move(pick)),
      walk_(std::move(walk)),
      bounds_(bounds),
      modelMetres_(bounds.empty() || bounds.longestSide() == 0 ? 1 : glm::length(bounds.size())) {}

void Pilot::setCamera(const Camera& camera) {
  camera_ = camera;
  glide_.reset();
  walker_ = {.settled = true};
  placed_ = true;
  if (camera.orthographic()) travel_ = Travel::kOrbit;
}

void Pilot::glideTo(const Camera& camera) {
  setCamera(camera_.orthographic() == camera.orthographic() ? Camera(camera_) : camera);
  if (camera != camera_) glide_ = Glide{camera_, camera};
}

void Pilot::arrive() {
  if (glide_) setCamera(Camera(glide_->to));
}

void Pilot::setOrthographic(bool orthographic) {
  arrive();
  if (orthographic == camera_.orthographic()) return;
  Camera camera = camera_;
  // What is in the middle of the picture keeps its size.
  const double depthMetres = glm::dot(pointUnder({0, 0}) - camera.eye, axesOf(camera)[2]);
  if (depthMetres > 0) camera.target = camera.eye + axesOf(camera)[2] * depthMetres;
  setCamera(clearOf(withProjection(camera, orthographic), bounds_));
}

void Pilot::setTravel(Travel travel) {
  if (travel != Travel::kOrbit) setOrthographic(false);
  travel_ = travel;
  walker_ = {.settled = true};
  placed_ = true;
}

double Pilot::metresPerSecond() const {
  const double flying = modelMetres_ / kSecondsToFlyAcross;
  const double base = travel_ == Travel::kWalk ? std::min(flying, kBriskWalkMetresPerSecond) : flying;
  return base * std::pow(kFactorPerSpeedStep, speedSteps_);
}

void Pilot::changeSpeed(double steps) {
  speedSteps_ = std::clamp(speedSteps_ + steps, -kMostSpeedSteps, kMostSpeedSteps);
}

void Pilot::imitate(const Pilot& other) {
  travel_ = other.travel_;
  speedSteps_ = other.speedSteps_;
  placed_ = other.placed_;
  gravity = other.gravity;
  collision = other.collision;
}

void Pilot::handle(const Press& press) {
  arrive();
  if (press.button == Button::kMiddle || (press.button == Button::kLeft && press.shift && travel_ == Travel::kOrbit)) {
    gesture_ = Gesture::kPan;
  } else {
    const bool orbits = (press.button == Button::kLeft && travel_ == Travel::kOrbit) || camera_.orthographic();
    gesture_ = orbits ? Gesture::kOrbit : Gesture::kLook;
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
      camera_ = clearOf(turned(camera_, anchor_, heights * kOrbitRadiansPerHeight), bounds_);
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
    glideTo(standingOn(camera_, *point));
    return;
  }
  Camera aimed = camera_;
  aimed.target = *point;
  if (camera_.orthographic()) aimed.eye = *point - (camera_.target - camera_.eye);
  glideTo(clearOf(zoomed(aimed, *point, kZoomPerDoubleClick), bounds_));
}

void Pilot::handle(const Scroll& scroll) {
  arrive();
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
  const double turn = axis(Motion::kTurnRight, Motion::kTurnLeft);
  const glm::dvec3 heading{axis(Motion::kRight, Motion::kLeft), axis(Motion::kAhead, Motion::kBack),
                           axis(Motion::kUp, Motion::kDown)};
  const bool going = heading != glm::dvec3(0);
  // A glide's goal is not yet in the picture, so no floor can be chosen there.
  const bool setsOff = going && !glide_ && travel_ == Travel::kWalk && std::exchange(placed_, false);
  if (setsOff && gravity && heading.z == 0 && bounds_.distanceTo(camera_.eye) > kOverviewMetres) land();
  if ((going || turn != 0) && !(glide_ && glide_->landing)) arrive();
  if (glide_) {
    glide_->seconds += seconds;
    camera_ = between(glide_->from, glide_->to, glm::smoothstep(0.0, kGlideSeconds, glide_->seconds));
    if (glide_->seconds < kGlideSeconds) return;
    walker_.settled = !glide_->landing;
    glide_.reset();
    return;
  }
  if (turn != 0) {
    const glm::dvec2 radians{turn * kTurnPerSecond * glm::radians(camera_.fovDegrees) * seconds, 0};
    camera_ = clearOf(turned(camera_, camera_.orthographic() ? camera_.target : camera_.eye, radians), bounds_);
  }
  const glm::dvec3 step =
      going ? glm::normalize(heading) * seconds * (motions.contains(Motion::kHurry) ? kHurryFactor : 1) : heading;
  if (travel_ == Travel::kWalk) {
    stride(step * metresPerSecond(), seconds);
  } else if (going && camera_.orthographic()) {
    // Going ahead would change nothing in the picture, so it zooms.
    camera_ = zoomed(panned(camera_, camera_.target, {-step.x, -step.z}), camera_.target, std::exp(-step.y));
  } else if (going) {
    camera_ = flown(camera_, step * metresPerSecond());
  }
}

void Pilot::land() {
  if (const std::optional<glm::dvec3> floor = landingFor(camera_, pick_))
    glide_ = Glide{camera_, standingOn(camera_, *floor), 0, true};
}

void Pilot::stride(const glm::dvec3& metres, double seconds) {
  // Rising is a way to another floor, so a walker who has risen, or has just been put somewhere, hangs there until the
  // next step.
  if (!walk_ || (!gravity && !collision) || metres.z != 0) {
    camera_ = walked(camera_, metres);
    walker_ = {.settled = true};
    return;
  }
  if (metres == glm::dvec3(0) && walker_.settled) return;
  const glm::dvec3 feet = camera_.eye - glm::dvec3(0, 0, kEyeHeightMetres);
  walker_.feet = feet;
  walker_ = walk_(walker_, {glm::dvec2(walked(camera_, metres).eye - camera_.eye), seconds, gravity, collision});
  camera_ = shifted(camera_, walker_.feet - feet);
}

glm::dvec3 Pilot::pointUnder(const Cursor& cursor) const {
  return pick_(cursor).value_or(pointAtTargetDepth(camera_, cursor));
}

}  // namespace gangway::viewer::inline session
