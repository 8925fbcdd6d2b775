#include "libpack/cells/placing/emphasis.h"

#include <algorithm>
#include <array>
#include <glm/matrix.hpp>
#include <map>
#include <set>

#include "formats/bytes.h"
#include "libpack/cells/placing/delaunay.h"

namespace gangway {
namespace {

using LatticePoint = std::array<std::int64_t, 3>;

constexpr double kStepMetres = 0.25;
/// A step is a jump if it is longer than this, and this many times the steps on either side.
constexpr double kLeastJumpMetres = 3;
constexpr double kJumpRatio = 4;
/// No walk has a longer step, however evenly its cameras are spaced.
constexpr double kMostStepMetres = 10;
/// The lattice for weighted points is coarsened until their bounds hold no more of it than this.
constexpr double kMostLatticePoints = 1 << 20;

LatticePoint latticePointOf(const glm::dvec3& metres, double stepMetres) {
  const glm::dvec3 steps = glm::floor(metres / stepMetres);
  return {std::llround(steps.x), std::llround(steps.y), std::llround(steps.z)};
}

glm::dvec3 middleOf(const LatticePoint& point, double stepMetres) {
  return (glm::dvec3(point[0], point[1], point[2]) + 0.5) * stepMetres;
}

template <class Visit>
void forEachLatticePoint(const Box& box, double stepMetres, const Visit& visit) {
  const LatticePoint low = latticePointOf(box.min, stepMetres);
  const LatticePoint high = latticePointOf(box.max, stepMetres);
  for (std::int64_t x = low[0]; x <= high[0]; ++x) {
    for (std::int64_t y = low[1]; y <= high[1]; ++y) {
      for (std::int64_t z = low[2]; z <= high[2]; ++z) visit(LatticePoint{x, y, z});
    }
  }
}

bool isJump(std::span<const Camera> cameras, std::size_t to) {
  const auto stepTo = [&](std::size_t i) {
    return i > 0 && i < cameras.size() ? glm::distance(cameras[i - 1].eye, cameras[i].eye) : 0.0;
  };
  const double around = cameras.size() == 2 ? kMostStepMetres : std::max(stepTo(to - 1), stepTo(to + 1));
  return stepTo(to) > std::clamp(kJumpRatio * around, kLeastJumpMetres, kMostStepMetres);
}

}  // namespace

std::vector<EyeSpot> spotsAlong(std::span<const Camera> cameras, double widthMetres) {
  std::set<LatticePoint> lane;
  const auto passBy = [&](const glm::dvec3& eye) {
    const glm::dvec3 reach(widthMetres / 2, widthMetres / 2, 0);
    lane.insert(latticePointOf(eye, kStepMetres));
    forEachLatticePoint({eye - reach, eye + reach}, kStepMetres, [&](const LatticePoint& point) {
      if (glm::distance(glm::dvec2(middleOf(point, kStepMetres)), glm::dvec2(eye)) <= reach.x) lane.insert(point);
    });
  };
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    const glm::dvec3 to = cameras[i].eye;
    const glm::dvec3 from = i == 0 || isJump(cameras, i) ? to : cameras[i - 1].eye;
    const int steps = 1 + static_cast<int>(2 * glm::distance(from, to) / kStepMetres);
    for (int step = 1; step <= steps; ++step) passBy(glm::mix(from, to, static_cast<double>(step) / steps));
  }
  std::vector<EyeSpot> spots;
  spots.reserve(lane.size());
  for (const LatticePoint& point : lane) spots.push_back({middleOf(point, kStepMetres), kStepMetres, kEyeLayerMetres});
  return spots;
}

std::vector<EyeSpot> spotsAmong(std::span<const WeightedPoint> points) {
  Box bounds;
  for (const WeightedPoint& point : points) bounds.add(point.metres);
  const bool level = bounds.size().z <= kEyeLayerMetres / 2;
  double stepMetres = kStepMetres;
  const auto across = [&](int axis) { return axis == 2 && level ? 1 : bounds.size()[axis] / stepMetres + 2; };
  while (across(0) * across(1) * across(2) > kMostLatticePoints) stepMetres *= 2;

  // A level layer is put in the middle of the lattice's first.
  std::vector<glm::dvec3> places;
  for (const WeightedPoint& point : points)
    places.emplace_back(glm::dvec2(point.metres), level ? stepMetres / 2 : point.metres.z);
  std::map<LatticePoint, double> weights;
  for (const std::array<std::size_t, 4>& corners : delaunayOf(places, level ? 2 : 3)) {
    const glm::dvec3 first = places[corners[0]];
    glm::dmat3 edges(1);
    Box box{first, first};
    for (int i = 1; i < (level ? 3 : 4); ++i) {
      edges[i - 1] = places[corners[i]] - first;
      box.add(places[corners[i]]);
    }
    if (std::abs(glm::determinant(edges)) < 1e-9) continue;
    const glm::dmat3 toShares = glm::inverse(edges);
    forEachLatticePoint(box, stepMetres, [&](const LatticePoint& point) {
      const glm::dvec3 shares = toShares * (middleOf(point, stepMetres) - first);
      const double firstShare = 1 - shares.x - shares.y - shares.z;
      if (std::min({firstShare, shares.x, shares.y, shares.z}) < -1e-9) return;
      double weight = firstShare * points[corners[0]].weight;
      for (int i = 1; i < 4; ++i) weight += shares[i - 1] * points[corners[i]].weight;
      if (weight > 1e-12) weights.emplace(point, weight);
    });
  }
  require(!weights.empty(), "its points enclose no space that has a weight");
  std::vector<EyeSpot> spots;
  spots.reserve(weights.size());
  const auto step = static_cast<float>(stepMetres);
  for (const auto& [point, weight] : weights) {
    const glm::dvec3 middle = middleOf(point, stepMetres);
    spots.push_back({{middle.x, middle.y, level ? bounds.centre().z : middle.z},
                     step,
                     level ? static_cast<float>(kEyeLayerMetres) : step,
                     static_cast<float>(weight)});
  }
  return spots;
}

}  // namespace gangway
