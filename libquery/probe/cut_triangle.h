#pragma once

#include "formats/store/review_state.h"
#include "libbase/geometry/nearest.h"

namespace gangway::query {

/// What is left of a triangle after at most kMaxSections cuts.
class CutTriangle {
 public:
  explicit CutTriangle(const WorldCorners& corners) : points_{corners[0], corners[1], corners[2]} {}

  [[nodiscard]] std::span<const glm::dvec3> points() const { return std::span(points_).first(count_); }

  /// Cuts away the points where dot(xyz, p) > w.
  void cut(const glm::dvec4& plane) {
    const Points old = points_;
    const std::size_t oldCount = count_;
    count_ = 0;
    for (std::size_t i = 0; i < oldCount && count_ + 2 <= points_.size(); ++i) {
      const Segment side{old[i], old[(i + 1) % oldCount]};
      const double from = glm::dot(glm::dvec3(plane), side.from) - plane.w;
      const double to = glm::dot(glm::dvec3(plane), side.to) - plane.w;
      if (from <= 0) points_[count_++] = side.from;
      if ((from > 0) != (to > 0)) points_[count_++] = side.at(from / (from - to));
    }
  }

 private:
  using Points = std::array<glm::dvec3, 4 + kMaxSections>;

  Points points_;
  std::size_t count_ = 3;
};

}  // namespace gangway::query
