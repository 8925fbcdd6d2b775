#include "libpack/hlod/collapse_batch.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <utility>

#include "libbase/geometry/morton.h"
#include "libpack/hlod/level.h"

namespace gangway::packing {

void CollapseBatch::addWedges(const Patch& patch, bool keepShades) {
  const auto first = static_cast<std::uint32_t>(wedges_.size());
  const Colour colour = patch.triangles[0].colour;
  if (isOneColour(patch)) {
    for (std::uint32_t point = 0; point < patch.points.size(); ++point) wedges_.push_back({point, colour});
    for (const Patch::Triangle& triangle : patch.triangles) {
      triangles_.push_back({first + triangle.points[0], first + triangle.points[1], first + triangle.points[2]});
    }
    return;
  }
  // The simplifier treats vertices that share a position as a seam, and collapses only along it.
  struct Shaded {
    std::uint32_t shade;
    /// The one before it at the same point.
    std::uint32_t earlier;
    ColourMean colour;
  };
  constexpr std::uint32_t kNoWedge = ~0U;
  std::vector<std::uint32_t> latest(patch.points.size(), kNoWedge);
  std::vector<Shaded> shaded;
  for (const Patch::Triangle& triangle : patch.triangles) {
    PointTriple& corners = triangles_.emplace_back();
    const float area = glm::length(vectorArea(patch.cornersOf(triangle, patch.points[0])));
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t shade = keepShades ? shadeOf(triangle.colour) : 0;
      std::uint32_t at = latest[triangle.points[k]];
      while (at != kNoWedge && shaded[at].shade != shade) at = shaded[at].earlier;
      if (at == kNoWedge) {
        at = static_cast<std::uint32_t>(shaded.size());
        shaded.push_back({shade, std::exchange(latest[triangle.points[k]], at)});
        wedges_.push_back({triangle.points[k], {}});
      }
      shaded[at].colour.add(triangle.colour, area + 1);
      corners[k] = first + at;
    }
  }
  for (std::size_t i = 0; i < shaded.size(); ++i) wedges_[first + i].colour = shaded[i].colour.mean();
}

void CollapseBatch::add(const Patch& patch, std::span<const glm::vec3> positions, float limitSteps,
                        const TintPlan& tints) {
  addWedges(patch, tints.keepsBorders);
  // This version cannot lock chosen vertices, but it does lock one whose position an unused vertex shares.
  for (std::uint32_t point = 0; point < patch.cut.size(); ++point) {
    if (patch.cut[point] != 0) wedges_.push_back({point, {}});
  }
  for (const std::uint32_t point : tints.pins) wedges_.push_back({point, {}});
  // Quadrics are single precision, so every patch is laid at the origin. A fraction of a step keeps them apart.
  const glm::vec3 nudge(glm::fract(kEvenSpread * double(firstWedges_.size())));
  for (std::size_t i = positions_.size(); i < wedges_.size(); ++i) {
    positions_.push_back((positions[wedges_[i].point] + nudge) / limitSteps);
  }
  firstWedges_.push_back(static_cast<std::uint32_t>(wedges_.size()));
}

float CollapseBatch::run(std::size_t targetTriangles) {
  const float scale = meshopt_simplifyScale(&positions_[0].x, positions_.size(), sizeof(glm::vec3));
  float reached = 0;
  const std::size_t indices = meshopt_simplify(
      triangles_[0].data(), triangles_[0].data(), triangles_.size() * 3, &positions_[0].x, positions_.size(),
      sizeof(glm::vec3), std::min(targetTriangles, triangles_.size()) * 3, 1 / scale, 0, &reached);
  triangles_.resize(indices / 3);
  return reached * scale;
}

CollapseBatch::Outcome CollapseBatch::outcome(std::size_t index) const {
  // The triangles that are left are still in order, so each patch's are together.
  const auto startOf = [&](std::size_t patch) {
    return std::ranges::partition_point(triangles_,
                                        [&](const PointTriple& each) { return each[0] < firstWedges_[patch]; });
  };
  Outcome outcome;
  for (const PointTriple& corners : std::span(startOf(index), startOf(index + 1))) {
    const auto& [a, b, c] = std::array{wedges_[corners[0]], wedges_[corners[1]], wedges_[corners[2]]};
    if (a.point == b.point || b.point == c.point || c.point == a.point) continue;
    outcome.triangles.push_back({a.point, b.point, c.point});
    outcome.colours.push_back(a.colour);
    if (a.colour == b.colour && a.colour == c.colour) continue;
    ColourMean mean;
    for (const Colour colour : {a.colour, b.colour, c.colour}) mean.add(colour, 1);
    outcome.colours.back() = mean.mean();
  }
  return outcome;
}

}  // namespace gangway::packing
