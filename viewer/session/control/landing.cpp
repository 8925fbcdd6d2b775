#include "viewer/session/control/landing.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "viewer/session/control/navigation.h"

namespace gangway::viewer::inline session {
namespace {

/// The picture is sampled on a square grid, this many steps each way from its middle.
constexpr int kSteps = 11;
// These three are in heights of the picture.
constexpr double kStepHeights = 0.04;
/// Between the points that give a surface's slope.
constexpr double kSlopeHeights = 0.01;
/// How far a drawn surface may be from the true one: a pixel or two.
constexpr double kErrorHeights = 0.004;
/// The cosine of the steepest slope to set someone down on: 20 degrees.
constexpr double kLevelCosine = 0.94;
/// Looking level, a walker sees nothing of the first three metres of floor.
constexpr double kLeastRoomMetres = 10;
/// A metre to the side counts as this many ahead, so that the walker faces what was in the middle of the picture.
constexpr double kAsideWeight = 2;

struct Spot {
  glm::dvec3 point;
  double errorMetres;
};

std::vector<Spot> levelSpots(const Camera& camera,
                             const std::function<std::optional<glm::dvec3>(const Cursor&)>& pick) {
  std::vector<Spot> spots;
  for (int row = -kSteps; row <= kSteps; ++row) {
    for (int column = -kSteps; column <= kSteps; ++column) {
      const Cursor cursor = Cursor(column, row) * kStepHeights;
      const std::optional<glm::dvec3> point = pick(cursor);
      if (!point || point->z >= camera.eye.z) continue;
      const std::optional<glm::dvec3> right = pick(cursor + Cursor(kSlopeHeights, 0));
      const std::optional<glm::dvec3> below = pick(cursor - Cursor(0, kSlopeHeights));
      if (!right || !below) continue;
      const glm::dvec3 normal = glm::cross(*right - *point, *below - *point);
      if (std::abs(normal.z) <= kLevelCosine * glm::length(normal)) continue;
      spots.push_back({*point, kErrorHeights * heightAtDepth(camera, glm::distance(camera.eye, *point))});
    }
  }
  return spots;
}

}  // namespace

std::optional<glm::dvec3> landingFor(const Camera& camera,
                                     const std::function<std::optional<glm::dvec3>(const Cursor&)>& pick) {
  const std::vector<Spot> spots = levelSpots(camera, pick);
  std::vector<Spot> floor;
  for (const Spot& spot : spots) {
    std::vector<Spot> level;
    std::ranges::copy_if(spots, std::back_inserter(level),
                         [&](const Spot& other) { return std::abs(other.point.z - spot.point.z) <= spot.errorMetres; });
    if (level.size() > floor.size()) floor = std::move(level);
  }
  if (floor.empty()) return std::nullopt;

  const glm::dvec3 right = walked(camera, {1, 0, 0}).eye - camera.eye;
  const glm::dvec3 ahead = walked(camera, {0, 1, 0}).eye - camera.eye;
  const auto metresAhead = [&](const Spot& spot) { return glm::dot(spot.point - camera.eye, ahead); };
  const Spot nearest = std::ranges::min(floor, {}, [&](const Spot& spot) {
    return metresAhead(spot) + kAsideWeight * std::abs(glm::dot(spot.point - camera.eye, right));
  });
  if (metresAhead(std::ranges::max(floor, {}, metresAhead)) - metresAhead(nearest) < kLeastRoomMetres)
    return std::nullopt;
  return nearest.point + glm::dvec3(0, 0, nearest.errorMetres);
}

}  // namespace gangway::viewer::inline session
