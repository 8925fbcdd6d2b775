#include "libpack/hlod/deviation.h"

#include <algorithm>
#include <utility>

#include "libpack/hlod/triangle_set.h"

namespace gangway {
namespace {

constexpr float kMargin = 1.2F;

Corners cornersOf(const PointTriple& triangle, std::span<const glm::vec3> positions) {
  return {positions[triangle[0]], positions[triangle[1]], positions[triangle[2]]};
}

TriangleSet setOf(std::span<const PointTriple> triangles, std::span<const glm::vec3> positions) {
  std::vector<Corners> corners;
  corners.reserve(triangles.size());
  for (const PointTriple& triangle : triangles) corners.push_back(cornersOf(triangle, positions));
  return TriangleSet(corners);
}

std::size_t longestEdge(const Corners& corners) {
  const auto square = [&](std::size_t from, std::size_t to) {
    return glm::dot(corners[to] - corners[from], corners[to] - corners[from]);
  };
  const std::array squares{square(0, 1), square(1, 2), square(2, 0)};
  return static_cast<std::size_t>(std::ranges::max_element(squares) - squares.begin());
}

class Meter {
 public:
  Meter(const Retriangulation& change, float giveUp)
      : change_(change),
        giveUp_(giveUp / kMargin),
        before_(setOf(change.before, change.positions)),
        after_(setOf(change.after, change.positions)),
        someTriangleBefore_(change.positions.size()),
        kept_(change.positions.size()) {
    for (std::uint32_t t = 0; t < change.before.size(); ++t) {
      for (const std::uint32_t point : change.before[t]) someTriangleBefore_[point] = t;
    }
    for (const PointTriple& triangle : change.after) {
      for (const std::uint32_t point : triangle) kept_[point] = 1;
    }
  }

  float measure() {
    sampleAfter();
    sampleBefore();
    const auto keptPoints = static_cast<std::size_t>(std::ranges::count(kept_, 1));
    // A collapse inside a surface removes one point and two triangles. Anything else may have closed a hole.
    if (2 * (kept_.size() - keptPoints) != change_.before.size() - change_.after.size()) sampleBesideRemovedPoints();
    return worst_ * kMargin;
  }

 private:
  [[nodiscard]] bool goOn() const { return worst_ <= giveUp_; }

  std::uint32_t sample(const TriangleSet& other, const glm::vec3& point, std::uint32_t hint) {
    const TriangleSet::Nearest nearest = other.nearest(point, worst_, hint);
    worst_ = std::max(worst_, nearest.distance);
    return nearest.triangle;
  }

  /// A new triangle cuts a corner, most of all at its middle or the middle of an edge.
  void sampleAfter() {
    for (std::size_t t = 0; t < change_.after.size() && goOn(); ++t) {
      const PointTriple& triangle = change_.after[t];
      const Corners corners = cornersOf(triangle, change_.positions);
      const std::uint32_t hint =
          sample(before_, (corners[0] + corners[1] + corners[2]) / 3.0F, someTriangleBefore_[triangle[0]]);
      for (std::size_t k = 0; k < 3; ++k) {
        const std::size_t next = (k + 1) % 3;
        if (!change_.closed || triangle[k] < triangle[next]) sample(before_, (corners[k] + corners[next]) / 2.0F, hint);
      }
    }
  }

  /// A removed point may have stood out, and a strut with no points along it may be gone altogether.
  void sampleBefore() {
    std::vector<std::uint8_t> done = kept_;
    std::uint32_t hint = 0;
    glm::vec3 lastMiddle(-1);
    for (std::size_t t = 0; t < change_.before.size() && goOn(); ++t) {
      const PointTriple& triangle = change_.before[t];
      for (const std::uint32_t point : triangle) {
        if (std::exchange(done[point], 1) == 0) hint = sample(after_, change_.positions[point], hint);
      }
      const Corners corners = cornersOf(triangle, change_.positions);
      const std::size_t edge = longestEdge(corners);
      const glm::vec3 middle = (corners[edge] + corners[(edge + 1) % 3]) / 2.0F;
      if (middle != lastMiddle) hint = sample(after_, middle, hint);
      lastMiddle = middle;
    }
  }

  /// A closed hole leaves no edge behind. It is found by stepping off the removed points of its rim, along the new
  /// surface. The steps grow with what has been found, until they reach its middle.
  void sampleBesideRemovedPoints() {
    std::uint32_t hint = 0;
    for (std::size_t point = 0; point < kept_.size() && goOn(); ++point) {
      if (kept_[point] != 0) continue;
      const glm::vec3 from = change_.positions[point];
      hint = after_.nearest(from, worst_, hint).triangle;
      for (const glm::vec3& corner : cornersOf(change_.after[hint], change_.positions)) {
        const float length = glm::distance(from, corner);
        for (float reached = -1; worst_ > reached && goOn() && length > 2 * worst_;) {
          reached = worst_;
          sample(before_, from + (corner - from) * std::min((2 * worst_ + 1) / length, 0.5F),
                 someTriangleBefore_[point]);
        }
      }
    }
  }

  const Retriangulation& change_;
  float giveUp_;
  TriangleSet before_;
  TriangleSet after_;
  std::vector<std::uint32_t> someTriangleBefore_;
  std::vector<std::uint8_t> kept_;
  /// Below a quarter of a step, distances are the grid's own noise.
  float worst_ = 0.25F;
};

}  // namespace

float measureDeviation(const Retriangulation& change, float giveUp) { return Meter(change, giveUp).measure(); }

}  // namespace gangway
