#include "demo/tour.h"

#include <array>
#include <glm/gtx/spline.hpp>

namespace gangway::demo {
namespace {

constexpr double kFovDegrees = 45;
/// Four seconds from one waypoint to the next, as the viewer plays it.
constexpr int kCamerasPerLeg = 120;

struct Waypoint {
  glm::dvec3 eye;
  glm::dvec3 target;
  bool sight = false;
};

constexpr std::array<Waypoint, 13> kWaypoints{{{{62, -112, 44}, {-2, -4, 9}, true},
                                               {{40, -72, 22}, {-20, -8, 13}},
                                               {{19, -38, 5}, {-30, -10, 14}, true},
                                               {{16, -20, 2}, {-20, -14, 3}},
                                               {{-6, -17, 1.7}, {-30, -12, 2.4}},
                                               {{-20, -16.2, 1.7}, {-34, -11.5, 2}, true},
                                               {{-44, -16.2, 1.7}, {-62, -12, 4}},
                                               {{-56, -17, 6}, {-56, 6, 16}},
                                               {{-54, -24, 30}, {-40, 8, 24}},
                                               {{-12, -16, 44}, {-38, 8, 30}, true},
                                               {{18, -22, 32}, {48, 20, 10}},
                                               {{92, -34, 24}, {48, 14, 9}, true},
                                               {{108, -80, 40}, {10, 0, 8}}}};

/// The route is a loop, so any index names a waypoint.
const Waypoint& waypoint(std::size_t index) { return kWaypoints.at(index % kWaypoints.size()); }

}  // namespace

std::vector<Camera> tour() {
  std::vector<Camera> cameras;
  for (std::size_t step = 0; step <= kWaypoints.size() * kCamerasPerLeg; ++step) {
    const std::size_t leg = kWaypoints.size() + step / kCamerasPerLeg;
    const double share = static_cast<double>(step % kCamerasPerLeg) / kCamerasPerLeg;
    const auto curve = [&](glm::dvec3 Waypoint::*point) {
      return glm::catmullRom(waypoint(leg - 1).*point, waypoint(leg).*point, waypoint(leg + 1).*point,
                             waypoint(leg + 2).*point, share);
    };
    cameras.push_back({.eye = curve(&Waypoint::eye), .target = curve(&Waypoint::target), .fovDegrees = kFovDegrees});
  }
  return cameras;
}

std::vector<Camera> sights() {
  std::vector<Camera> cameras;
  for (const Waypoint& stop : kWaypoints) {
    if (stop.sight) cameras.push_back({.eye = stop.eye, .target = stop.target, .fovDegrees = kFovDegrees});
  }
  return cameras;
}

}  // namespace gangway::demo
