#include "viewer/session/control/viewpoints.h"

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>

#include "viewer/session/control/navigation.h"

namespace gangway::viewer::inline session {
namespace {

/// Narrower things are trays, ducts and plates, which may well be best seen from under them.
constexpr double kLeastSlabMetres = 2;
/// The sine of the shallowest angle at which a slab still reads as a surface.
constexpr double kLeastDescent = 0.3;

}  // namespace

std::vector<glm::dvec3> waysToSee(const Box& bounds, const glm::dvec3& way) {
  std::vector<glm::dvec3> ways{way};
  for (const double slope : {-0.4, -2.0, 0.2}) {
    for (int eighth = 0; eighth < 8; ++eighth) {
      const double radians = glm::radians(45.0 * eighth + 15);
      ways.push_back(glm::normalize(glm::dvec3(std::cos(radians), std::sin(radians), slope)));
    }
  }
  const glm::dvec3 size = bounds.size();
  if (std::min(size.x, size.y) >= std::max(kLeastSlabMetres, size.z))
    std::erase_if(ways, [](const glm::dvec3& other) { return other.z > -kLeastDescent; });
  std::ranges::stable_sort(ways, {}, [&](const glm::dvec3& other) { return -glm::dot(other, way); });
  return ways;
}

glm::dvec3 focusOf(const Outlook& outlook, const std::optional<glm::dvec3>& middle, const glm::dvec3& heart) {
  const auto& [camera, aspect, model, shown] = outlook;
  if (shown.empty()) return camera.target;
  // From outside, the surface in the middle of the picture is a roof or the ground, and a cut there shows nothing.
  const bool wholeInView = heightAtDepth(camera, glm::distance(camera.eye, shown.centre())) > shown.longestSide() / 2;
  if (wholeInView && !shown.contains(camera.eye)) return glm::clamp(heart, shown.min, shown.max);
  return middle.value_or(glm::clamp(camera.target, shown.min, shown.max));
}

std::vector<Camera> camerasToShow(const Outlook& outlook, const Box& bounds, const std::optional<glm::dvec3>& direction,
                                  const Box& around) {
  // The share of the picture that is filled by the model, and by parts, whose surroundings matter too.
  constexpr double kModelFill = 0.92;
  constexpr double kPartsFill = 0.65;
  const Camera camera = direction ? facing(outlook.camera, *direction) : outlook.camera;
  Box uncut = outlook.model;
  uncut.add(bounds.empty() ? outlook.shown : bounds);
  const auto closeUp = [&](const Camera& from) {
    const Camera close = bounds.empty() ? fitted(from, outlook.shown, outlook.aspect, kModelFill)
                                        : fitted(from, around.empty() ? bounds : around, outlook.aspect, kPartsFill);
    return clearOf(close, uncut);
  };
  if (direction || bounds.empty() || camera.orthographic()) return {closeUp(camera)};
  // In a plant, the way that the user happens to be looking often leads through a wall or a tank.
  std::vector<Camera> cameras;
  const glm::dvec3 ahead = axesOf(camera)[2];
  for (const glm::dvec3& way : waysToSee(bounds, ahead))
    cameras.push_back(closeUp(way == ahead ? camera : facing(camera, way)));
  return cameras;
}

bool showsWhole(const Camera& camera, glm::ivec2 sizePixels, const Box& box) {
  for (int corner = 0; corner < 8; ++corner) {
    if (glm::dot(box.corner(corner) - camera.eye, axesOf(camera)[2]) < kNearMetres) return false;
    const glm::dvec2 place(placeInPicture(camera, sizePixels, box.corner(corner)));
    if (place != glm::clamp(place, glm::dvec2(0), glm::dvec2(sizePixels))) return false;
  }
  return true;
}

}  // namespace gangway::viewer::inline session
