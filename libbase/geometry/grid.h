#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "libbase/geometry/box.h"

namespace gangway::inline base {

/// Whole grid steps from the world's origin.
using GridPoint = glm::vec<3, std::int64_t>;
using GridBox = BasicBox<std::int64_t>;

/// The lattice that every vertex of a store lies on. It is anchored at the world's origin and its step is a power of
/// two, so a point is quantised alike in every store of the same tolerance, and converts to a double exactly.
class Grid {
 public:
  /// No coordinate is larger than this many steps.
  static constexpr std::int64_t kLimitSteps = std::int64_t{1} << 52;

  /// The coarsest grid that has a point within `toleranceMetres` of anywhere.
  explicit Grid(double toleranceMetres)
      : stepMetres_(std::ldexp(1.0, std::ilogb(2 * toleranceMetres / std::numbers::sqrt3))) {}

  [[nodiscard]] double stepMetres() const { return stepMetres_; }
  /// False for a point that is too far away or not finite.
  [[nodiscard]] bool reaches(const glm::dvec3& metres) const {
    const double limit = stepMetres_ * static_cast<double>(kLimitSteps - 1);
    return std::abs(metres.x) < limit && std::abs(metres.y) < limit && std::abs(metres.z) < limit;
  }
  [[nodiscard]] GridPoint snap(const glm::dvec3& metres) const {
    const glm::dvec3 steps = metres * (1 / stepMetres_);
    return {std::llrint(steps.x), std::llrint(steps.y), std::llrint(steps.z)};
  }
  [[nodiscard]] glm::dvec3 metresOf(const GridPoint& point) const { return glm::dvec3(point) * stepMetres_; }
  [[nodiscard]] Box metresOf(const GridBox& box) const {
    return box.empty() ? Box{} : Box{metresOf(box.min), metresOf(box.max)};
  }

 private:
  double stepMetres_;
};

}  // namespace gangway::inline base
