#include "libpack/cells/placing/emphasis.h"

#include <algorithm>
#include <array>
#include <glm/matrix.hpp>
#include <map>
#include <set>

#include "libbase/bytes.h"
#include "libpack/cells/placing/delaunay.h"

namespace gangway::packing {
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

LatticePoint latticePointOf(const glm::dvec3& metres, const glm::dvec3& stepMetres = glm::dvec3(kStepMetres)) {
  const glm::dvec3 steps = glm::floor(metres / stepMetres);
  return {std::llround(steps.x), std::llround(steps.y), std::llround(steps.z)};
}

glm::dvec3 middleOf(const LatticePoint& point, const glm::dvec3& stepMetres = glm::dvec3(kStepMetres)) {
  return (glm::dvec3(point[0], point[1], point[2]) + 0.5) * stepMetres;
}

template <class Visit>
void forEachLatticePoint(const Box& box, const glm::dvec3& stepMetres, const Visit& visit) {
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

Box sharedBy(const Box& a, const Box& b) {
  return a.overlaps(b) ? Box{glm::max(a.min, b.min), glm::min(a.max, b.max)} : Box{};
}

/// Whether all lie within half a layer of eyes from the plane that fits their heights best.
bool isLayer(std::span<const glm::dvec3> places) {
  glm::dvec3 mean(0);
  for (const glm::dvec3& place : places) mean += (place - places[0]) / static_cast<double>(places.size());
  mean += places[0];
  glm::dmat3 moments(0);
  for (const glm::dvec3& place : places) moments += glm::outerProduct(place - mean, place - mean);
  const glm::dmat2 level(moments);
  if (glm::determinant(level) <= 1e-12 * level[0][0] * level[1][1]) return false;
  const glm::dvec2 slope = glm::inverse(level) * glm::dvec2(moments[2]);
  return std::ranges::all_of(places, [&](const glm::dvec3& place) {
    return std::abs(glm::dot(place - mean, glm::dvec3(-slope, 1))) <= kEyeLayerMetres / 2;
  });
}

/// The lattice is coarsened across or upward, whichever has more steps, until `size` holds few enough of its points.
glm::dvec3 stepFor(const glm::dvec3& size) {
  for (glm::dvec3 step(kStepMetres);;) {
    const glm::dvec3 counts = size / step + 2.0;
    if (counts.x * counts.y * counts.z <= kMostLatticePoints) return step;
    step *= counts.z > std::max(counts.x, counts.y) ? glm::dvec3(1, 1, 2) : glm::dvec3(2, 2, 1);
  }
}

/// A tetrahedron of weighted points, or a triangle, whose last corner has no share.
class Simplex {
 public:
  Simplex(std::span<const WeightedPoint> points, const std::array<std::size_t, 4>& corners, bool triangle)
      : first_(points[corners[0]].metres), triangle_(triangle) {
    glm::dmat3 edges(1);
    for (int i = 0; i < (triangle ? 3 : 4); ++i) {
      const WeightedPoint& corner = points[corners[i]];
      if (i > 0) edges[i - 1] = corner.metres - first_;
      weights_[i] = corner.weight;
      bounds_.add(corner.metres);
    }
    if (std::abs(glm::determinant(edges)) < 1e-9) bounds_ = {};
    if (!bounds_.empty()) toShares_ = glm::inverse(edges);
  }

  /// Empty if it is flat.
  [[nodiscard]] const Box& bounds() const { return bounds_; }
  [[nodiscard]] double weightAt(const glm::dvec3& place) const { return glm::dot(sharesAt(place), weights_); }

  /// The least and the greatest height at which it meets an upright line.
  [[nodiscard]] std::optional<std::pair<double, double>> heightsAt(const glm::dvec2& column) const {
    const glm::dvec4 shares = sharesAt({column, first_.z});
    const glm::dvec4 rates(-toShares_[2].x - toShares_[2].y - toShares_[2].z, toShares_[2]);
    // A triangle's third edge is a step straight up, of which a point on it has none.
    double low = triangle_ ? -shares.w : bounds_.min.z - first_.z;
    double high = triangle_ ? -shares.w : bounds_.max.z - first_.z;
    for (int i = 0; i < 4; ++i) {
      const double room = shares[i] + 1e-9;
      if (rates[i] > 0) low = std::max(low, -room / rates[i]);
      if (rates[i] < 0) high = std::min(high, -room / rates[i]);
      if (rates[i] == 0 && room < 0) return std::nullopt;
    }
    if (low > high) return std::nullopt;
    return std::pair(first_.z + low, first_.z + high);
  }

 private:
  [[nodiscard]] glm::dvec4 sharesAt(const glm::dvec3& place) const {
    const glm::dvec3 shares = toShares_ * (place - first_);
    return {1 - shares.x - shares.y - shares.z, shares};
  }

  glm::dvec3 first_;
  bool triangle_;
  Box bounds_;
  glm::dvec4 weights_{0};
  glm::dmat3 toShares_{1};
};

}  // namespace

std::vector<EyeSpot> spotsAlong(std::span<const Camera> cameras, double widthMetres) {
  std::set<LatticePoint> lane;
  const auto passBy = [&](const glm::dvec3& eye) {
    const glm::dvec3 reach(widthMetres / 2, widthMetres / 2, 0);
    lane.insert(latticePointOf(eye));
    forEachLatticePoint({eye - reach, eye + reach}, glm::dvec3(kStepMetres), [&](const LatticePoint& point) {
      if (glm::distance(glm::dvec2(middleOf(point)), glm::dvec2(eye)) <= reach.x) lane.insert(point);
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
  for (const LatticePoint& point : lane) spots.push_back({middleOf(point), kStepMetres, kEyeLayerMetres});
  return spots;
}

std::vector<EyeSpot> spotsAmong(std::span<const WeightedPoint> points, const std::optional<Box>& within) {
  constexpr const char* kNoSpace = "its points enclose no space that has a weight";
  require(!points.empty(), kNoSpace);
  std::vector<glm::dvec3> places;
  Box all;
  for (const WeightedPoint& point : points) all.add(places.emplace_back(point.metres));
  const bool layer = isLayer(places);
  const Box wanted = within ? sharedBy(all, within->grown(kEyeLayerMetres)) : all;
  if (wanted.empty()) return {};
  const glm::dvec3 step = stepFor(wanted.size() * glm::dvec3(1, 1, layer ? 0 : 1));
  const auto width = static_cast<float>(step.x);

  std::map<LatticePoint, EyeSpot> spots;
  const auto add = [&](const LatticePoint& point, const glm::dvec3& centre, double heightMetres, double weight) {
    if (weight > 1e-12)
      spots.emplace(point, EyeSpot{centre, width, static_cast<float>(heightMetres), static_cast<float>(weight)});
  };
  // Column by column, so that no part of a thin volume falls between the lattice's layers.
  for (const std::array<std::size_t, 4>& corners : delaunayOf(places, layer ? 2 : 3)) {
    const Simplex simplex(points, corners, layer);
    Box plan = sharedBy(simplex.bounds(), wanted);
    if (plan.empty()) continue;
    plan.min.z = plan.max.z = 0;
    forEachLatticePoint(plan, step, [&](LatticePoint point) {
      const glm::dvec2 column = middleOf(point, step);
      const std::optional<std::pair<double, double>> heights = simplex.heightsAt(column);
      if (!heights) return;
      const auto [low, high] = *heights;
      if (layer) return add(point, {column, low}, kEyeLayerMetres, simplex.weightAt({column, low}));
      // It has no share in a layer that it only touches.
      point[2] = std::llround(std::floor(std::max(low, wanted.min.z) / step.z + 1e-6));
      for (; static_cast<double>(point[2]) + 1e-6 < std::min(high, wanted.max.z) / step.z; ++point[2]) {
        const glm::dvec3 middle = middleOf(point, step);
        const double height = std::clamp(middle.z, low, high);
        if (height == middle.z) spots.erase(point);
        add(point, middle, step.z, simplex.weightAt({column, height}));
      }
    });
  }
  require(!spots.empty() || wanted != all, kNoSpace);
  std::vector<EyeSpot> list;
  list.reserve(spots.size());
  for (const auto& each : spots) list.push_back(each.second);
  return list;
}

}  // namespace gangway::packing
