#include "libpack/hlod/deviation.h"

#include <algorithm>
#include <utility>

#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

/// The worst sample is raised by this, for what lies between the samples.
constexpr float kMargin = 1.25F;
/// Below this, distances are the grid's own noise.
constexpr float kNoiseSteps = 0.25F;
/// Faces that meet at more than 37 degrees make a corner, and not a step of a curve.
constexpr float kSharpCosine = 0.8F;

std::size_t longestEdge(const Corners& corners) {
  const auto square = [&](std::size_t from, std::size_t to) {
    return glm::dot(corners[to] - corners[from], corners[to] - corners[from]);
  };
  const std::array squares{square(0, 1), square(1, 2), square(2, 0)};
  return static_cast<std::size_t>(std::ranges::max_element(squares) - squares.begin());
}

class Meter {
 public:
  Meter(const Retriangulation& change, float least, float giveUp)
      : change_(change),
        giveUp_(giveUp / kMargin),
        before_(setOf(change.before)),
        after_(setOf(change.after)),
        someTriangleBefore_(change.before.positions.size()),
        kept_(change.before.positions.size()),
        worst_(std::max(std::min(least, giveUp / 2) / kMargin, kNoiseSteps)) {
    for (std::uint32_t t = 0; t < change.before.triangles.size(); ++t) {
      for (const std::uint32_t point : change.before.triangles[t]) someTriangleBefore_[point] = t;
    }
    for (const PointTriple& triangle : change.after.triangles) {
      for (const std::uint32_t point : triangle) kept_[point] = 1;
    }
  }

  float measure() {
    for (std::size_t point = 0; point < kept_.size(); ++point) {
      if (kept_[point] != 0)
        worst_ = std::max(worst_, glm::distance(change_.before.positions[point], change_.after.positions[point]));
    }
    sampleAfter();

    sampleBefore();
    sampleNearEnds();

    const auto keptPoints = static_cast<std::size_t>(std::ranges::count(kept_, 1));
    // A collapse inside a surface removes one point and two triangles. Anything else may have closed a hole.
    if (2 * (kept_.size() - keptPoints) != change_.before.triangles.size() - change_.after.triangles.size())
      sampleBesideRemovedPoints();
    if (change_.quarterings > 0) {
      searchAll(change_.after, before_);
      searchAll(change_.before, after_);
    }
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
    for (std::size_t t = 0; t < change_.after.triangles.size() && goOn(); ++t) {
      const PointTriple& triangle = change_.after.triangles[t];
      const Corners corners = change_.after.cornersOf(triangle);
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
    for (std::size_t t = 0; t < change_.before.triangles.size() && goOn(); ++t) {
      const PointTriple& triangle = change_.before.triangles[t];
      for (const std::uint32_t point : triangle) {
        if (std::exchange(done[point], 1) == 0) hint = sample(after_, change_.before.positions[point], hint);
      }
      const Corners corners = change_.before.cornersOf(triangle);
      const std::size_t edge = longestEdge(corners);
      const glm::vec3 middle = (corners[edge] + corners[(edge + 1) % 3]) / 2.0F;
      if (middle != lastMiddle) hint = sample(after_, middle, hint);
      lastMiddle = middle;
    }
  }

  /// A long edge that ends inside a bend cuts its corner just short of that end, far from its own middle.
  void sampleNearEnds() {
    for (std::size_t t = 0; t < change_.after.triangles.size() && goOn(); ++t) {
      const PointTriple& triangle = change_.after.triangles[t];
      const Corners corners = change_.after.cornersOf(triangle);
      for (std::size_t k = 0; k < 3; ++k) {
        // Each edge is in two triangles, which start from its two ends.
        const glm::vec3 edge = corners[(k + 1) % 3] - corners[k];
        const float length = glm::length(edge);
        std::uint32_t hint = someTriangleBefore_[triangle[k]];
        for (const float multiple : {2.0F, 4.0F, 8.0F}) {
          if (3 * multiple * worst_ < length)
            hint = sample(before_, corners[k] + edge * (multiple * worst_ / length), hint);
        }
      }
    }
  }

  /// A closed hole leaves no edge behind. It is found by stepping off the removed points of its rim, along the new
  /// surface. The steps grow with what has been found, until they reach its middle.
  void sampleBesideRemovedPoints() {
    std::uint32_t hint = 0;
    for (std::size_t point = 0; point < kept_.size() && goOn(); ++point) {
      if (kept_[point] != 0) continue;
      const glm::vec3 from = change_.before.positions[point];
      hint = after_.nearest(from, worst_, hint).triangle;
      for (const glm::vec3& corner : change_.after.cornersOf(change_.after.triangles[hint])) {
        const float length = glm::distance(from, corner);
        for (float reached = -1; worst_ > reached && goOn() && length > 2 * worst_;) {
          reached = worst_;
          sample(before_, from + (corner - from) * std::min((2 * worst_ + 1) / length, 0.5F),
                 someTriangleBefore_[point]);
        }
      }
    }
  }

  void searchAll(const Triangulation& surface, const TriangleSet& other) {
    std::uint32_t hint = 0;
    for (std::size_t t = 0; t < surface.triangles.size() && goOn(); ++t) {
      hint = search(surface.cornersOf(surface.triangles[t]), other, hint, change_.quarterings);
    }
  }

  /// Distance from one triangle is convex, so a quarter whose corners are all near the same one needs no more samples.
  std::uint32_t search(const Corners& corners, const TriangleSet& other, std::uint32_t hint, int quarterings) {
    const auto& [a, b, c] = corners;
    hint = sample(other, (a + b + c) / 3.0F, hint);
    if (quarterings == 0) return hint;
    const std::array<glm::vec3, TriangleSet::kWidth> points{a, b, c, (a + b) / 2.0F, (b + c) / 2.0F, (c + a) / 2.0F,
                                                            a, a};
    const TriangleSet::Lanes to = other.distancesTo(hint, points);
    for (const auto& [i, j, k] : {PointTriple{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}}) {
      if (std::max({to[i], to[j], to[k]}) > worst_ * kMargin)
        search({points[i], points[j], points[k]}, other, hint, quarterings - 1);
    }
    return hint;
  }

  const Retriangulation& change_;
  float giveUp_;
  TriangleSet before_;
  TriangleSet after_;
  std::vector<std::uint32_t> someTriangleBefore_;
  std::vector<std::uint8_t> kept_;
  float worst_;
};

}  // namespace

TriangleSet setOf(const Triangulation& surface) {
  std::vector<Corners> corners;
  corners.reserve(surface.triangles.size());
  for (const PointTriple& triangle : surface.triangles) corners.push_back(surface.cornersOf(triangle));
  return TriangleSet(corners);
}

bool isIntricate(const Patch& patch, std::span<const glm::vec3> positions) {
  const std::vector<std::uint32_t> twins = findTwins(patch);
  std::vector<glm::vec3> normals;
  normals.reserve(patch.triangles.size());
  for (const Patch::Triangle& triangle : patch.triangles)
    normals.push_back(glm::normalize(vectorArea(Triangulation{positions}.cornersOf(triangle.points))));
  for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
    const std::uint32_t twin = twins[edge];
    if (twin == kBranchingEdge) return true;
    if (twin == kOpenEdge) {
      if (patch.cut.empty() || patch.cut[pointAt(patch, edge)] == 0) return true;
    } else if (twin > edge && glm::dot(normals[edge / 3], normals[twin / 3]) < kSharpCosine) {
      const glm::vec3 across =
          positions[pointAt(patch, nextCorner(nextCorner(twin)))] - positions[pointAt(patch, edge)];
      if (glm::dot(normals[edge / 3], across) > 0) return true;
    }
  }
  return false;
}

float measureDeviation(const Retriangulation& change, float least, float giveUp) {
  return Meter(change, least, giveUp).measure();
}

}  // namespace gangway::packing
