#include "libpack/cells/making/cull_box.h"

#include <algorithm>
#include <glm/trigonometric.hpp>

namespace gangway::packing {
namespace {

constexpr int kStepDegrees = 15;
/// The tangents of half a view's height and width.
constexpr float kHalfHeight = 0.5774F;
constexpr float kHalfWidth = kHalfHeight * 16 / 9;

/// A node's error is a bound, which most of its surface is far within.
constexpr double kShareOfBound = 0.25;
/// A depth mesh is wrong beside its depth edges, by the parallax between their two sides.
constexpr double kShareOfParallax = 0.25;

/// The inward normals of a view's sides.
using Pyramid = std::array<glm::vec3, 4>;

std::vector<Pyramid> allViews() {
  std::vector<Pyramid> views;
  for (int pitch = -90; pitch <= 90; pitch += kStepDegrees) {
    for (int yaw = 0; yaw < 360; yaw += kStepDegrees) {
      const glm::vec2 radians = glm::radians(glm::vec2(yaw, pitch));
      const glm::vec3 right(std::sin(radians.x), -std::cos(radians.x), 0);
      const glm::vec3 ahead(glm::vec2(-right.y, right.x) * std::cos(radians.y), std::sin(radians.y));
      const glm::vec3 up = glm::cross(right, ahead);
      views.push_back(
          {ahead * kHalfWidth + right, ahead * kHalfWidth - right, ahead * kHalfHeight + up, ahead * kHalfHeight - up});
    }
  }
  return views;
}

/// How many meshlets one that was found once stands for, by Chao's estimate of unseen species (1984).
float weightOfSingleFinds(std::span<const SeenMeshlet> seen) {
  const auto countOf = [&](std::uint32_t finds) {
    return static_cast<float>(std::ranges::count(seen, finds, &SeenMeshlet::finds));
  };
  return 1 + countOf(1) / (countOf(2) + 1);
}

}  // namespace

float leastReachOf(const Box& viewpoints) { return static_cast<float>(viewpoints.longestSide() + 1); }

float reachWithin(const CellVisibility& visibility, std::uint32_t triangles, bool foreseeing) {
  static const std::vector<Pyramid> kViews = allViews();
  std::vector<const SeenMeshlet*> outward;
  outward.reserve(visibility.seen().size());
  for (const SeenMeshlet& seen : visibility.seen()) outward.push_back(&seen);
  std::ranges::sort(outward, {}, &SeenMeshlet::reachMetres);
  const float singleWeight = foreseeing ? weightOfSingleFinds(visibility.seen()) : 1;
  const glm::vec3 cell = visibility.scene().viewpoints().size();
  std::vector<double> counts(kViews.size());
  for (const SeenMeshlet* seen : outward) {
    const glm::vec3 centre = seen->bounds.centre();
    // Grown by the cell, it is in a view from the centre if it is in that view from anywhere.
    const glm::vec3 half = (seen->bounds.size() + cell) / 2.0F;
    const auto isInside = [&](const glm::vec3& side) {
      return glm::dot(side, centre) + glm::dot(glm::abs(side), half) >= 0;
    };
    const double weight = static_cast<double>(seen->triangles) * (seen->finds == 1 ? singleWeight : 1);
    for (std::size_t view = 0; view < kViews.size(); ++view) {
      if (std::ranges::all_of(kViews[view], isInside) && (counts[view] += weight) > triangles)
        return std::nextafter(seen->reachMetres, -1.0F);
    }
  }
  return std::numeric_limits<float>::infinity();
}

double meanErrorOf(const CellVisibility& visibility, float reachMetres, std::uint32_t sideTexels) {
  const double strayMetres = glm::length(visibility.scene().viewpoints().size()) / 4;
  double sum = 0;
  for (const RayEnd& end : visibility.ends()) {
    if (end.sky) continue;
    sum += reachOf(end.point) <= reachMetres
               ? kShareOfBound * end.errorRadians
               : 1.0 / sideTexels + kShareOfParallax * strayMetres / glm::length(end.point);
  }
  return sum / static_cast<double>(visibility.ends().size());
}

}  // namespace gangway::packing
