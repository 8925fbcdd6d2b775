#include "libpack/hlod/collapse.h"

#include <algorithm>
#include <cmath>

#include "libpack/hlod/collapse_batch.h"
#include "libpack/hlod/fins.h"
#include "libpack/hlod/retriangulate.h"

namespace gangway::packing {
namespace {

/// A box has nothing to give.
constexpr std::size_t kLeastTrianglesToCollapse = 12;
/// A three-sided pipe keeps 83% of a round one's area, and so of its pixels. A flattened one keeps 64%.
constexpr float kLeastAreaShare = 0.76F;
/// A solid that has less of its area than this is swollen back to it.
constexpr float kSwellBelowShare = 0.97F;
/// The simplifier's error is a mean over planes. The true distance is seldom more than this many times larger.
constexpr float kDistancePerQuadricError = 3;
/// Collapsing to a count has no error to keep to, so it allows this much more, and seldom needs a second attempt.
constexpr float kCountSlack = 1.5F;

/// A patch that is refused tries again with about half the limit. The distance does not fall quite in step with the
/// limit, so one that strayed goes a little lower.
constexpr int kAttempts = 3;
constexpr float kLimitShareAfterWasting = 0.5F;
constexpr float kLimitShareAfterStraying = 0.45F;
/// Later levels stay below this share of the limit at which a patch wasted away, where it would only do so again.
constexpr float kSafeShareOfWasting = 0.6F;
/// A limit that is not this many times one already applied would remove too little to pay for the measuring.
constexpr float kLeastLimitGrowth = 1.3F;
/// Points lie on the grid, so a limit below this has next to nothing to remove.
constexpr float kLeastLimitSteps = 0.1F;
/// Snapping has made flat faces this uneven, so a second attempt at a count starts from no less.
constexpr float kGridNoiseSteps = 0.5F;

/// A patch is a sheet if its vector area, which is its shadow along its mean normal, is this share of its area. It
/// covers as much as before if it keeps the second share of that shadow.
constexpr float kLeastSheetShare = 0.7F;
constexpr float kLeastShadowShare = 0.95F;

/// How often the triangles of an intricate patch are quartered in search of the worst distance. Each costs up to four
/// times the samples.
constexpr int kCarefulQuarterings = 3;
constexpr int kQuickQuarterings = 1;

struct Areas {
  float total = 0;
  glm::vec3 vector{0};
};

Areas areasOf(std::span<const PointTriple> triangles, std::span<const glm::vec3> positions) {
  Areas areas;
  for (const PointTriple& points : triangles) {
    const glm::vec3 area = vectorArea(Triangulation{positions}.cornersOf(points));
    areas.total += glm::length(area);
    areas.vector += area;
  }
  return areas;
}

/// A patch that is being collapsed.
struct Candidate {
  LevelPatch* patch;
  std::vector<glm::vec3> positions;
  std::vector<PointTriple> triangles;
  Areas areas;
  /// For the simplifier, and for the measured distance.
  float limitSteps = 0;
  float allowedSteps = 0;

  explicit Candidate(LevelPatch& from) : patch(&from) {
    const GridPoint origin = from.bounds().min;
    positions.reserve(from.points.size());
    for (const GridPoint& point : from.points) positions.emplace_back(point - origin);
    triangles.reserve(from.triangles.size());
    for (const Patch::Triangle& triangle : from.triangles) triangles.push_back(triangle.points);
    areas = areasOf(triangles, positions);
    if (from.fullArea == 0) from.fullArea = areas.total;
  }

  [[nodiscard]] float triangleSizeSteps() const {
    return std::sqrt(areas.total / static_cast<float>(triangles.size()));
  }

  /// A rough sheet loses area as it is smoothed, and yet covers as much as before.
  [[nodiscard]] bool keepsCoverage(const Areas& after) const {
    const float sheet = glm::length(after.vector);
    return after.total >= kLeastAreaShare * patch->fullArea ||
           (sheet > kLeastSheetShare * after.total && sheet > kLeastShadowShare * glm::length(areas.vector));
  }
};

/// Collapse leaves a pipe inscribed in its source, and so a bank of them more open than it is. This returns the points
/// of a solid moved outward until `triangles` have its full area again, which also brings them nearer to the source.
std::vector<glm::vec3> swollen(const Candidate& candidate, std::span<const PointTriple> triangles, float area) {
  const LevelPatch& patch = *candidate.patch;
  std::vector<glm::vec3> positions = candidate.positions;
  if (patch.kind != SurfaceKind::kSolid || area >= kSwellBelowShare * patch.fullArea) return positions;
  std::vector<glm::vec3> outward(positions.size(), glm::vec3(0));
  for (const PointTriple& points : triangles) {
    const glm::vec3 face = vectorArea(Triangulation{positions}.cornersOf(points));
    for (const std::uint32_t point : points) outward[point] += face;
  }
  for (std::size_t i = 0; i < outward.size(); ++i) {
    const bool free = patch.cut.empty() || patch.cut[i] == 0;
    outward[i] *= free ? candidate.limitSteps / (glm::length(outward[i]) + 1) : 0;
    positions[i] += outward[i];
  }
  const float gain = areasOf(triangles, positions).total - area;
  if (!(gain > 0)) return candidate.positions;
  const float share = std::min((patch.fullArea - area) / gain, 1.0F);
  for (std::size_t i = 0; i < outward.size(); ++i)
    positions[i] = candidate.positions[i] + glm::round(outward[i] * share);
  return positions;
}

/// Errors add up from level to level, though their worst points seldom meet, so the first level needs most care.
int quarteringsFor(const Candidate& candidate) {
  if (!isIntricate(*candidate.patch, candidate.positions)) return 0;
  return candidate.patch->errorSteps < candidate.limitSteps ? kCarefulQuarterings : kQuickQuarterings;
}

/// Applies an outcome if it passes. Otherwise it lowers the candidate's limit for another attempt, and returns false.
bool tryOutcome(Candidate& candidate, CollapseBatch::Outcome outcome, Level& level) {
  LevelPatch& patch = *candidate.patch;
  if (outcome.triangles.size() < candidate.triangles.size()) {
    layFinsDown(outcome, patch, candidate.positions);
    const Areas areas = areasOf(outcome.triangles, candidate.positions);
    if (outcome.triangles.empty() || !candidate.keepsCoverage(areas)) {
      patch.wastesSteps = candidate.limitSteps;
      candidate.limitSteps *= kLimitShareAfterWasting;
      return false;
    }
    const std::vector<glm::vec3> moved = swollen(candidate, outcome.triangles, areas.total);
    const Retriangulation change{{candidate.positions, candidate.triangles},
                                 {moved, outcome.triangles},
                                 patch.kind == SurfaceKind::kSolid && patch.cut.empty(),
                                 quarteringsFor(candidate)};
    const float deviation = measureDeviation(change, candidate.allowedSteps);
    if (!(deviation <= candidate.allowedSteps)) {
      candidate.limitSteps *= kLimitShareAfterStraying;
      return false;
    }
    retriangulate(patch, change, outcome.colours);
    patch.errorSteps += deviation;

    level.errorSteps = std::max(level.errorSteps, patch.errorSteps);
  }
  patch.collapsedSteps = std::max(patch.collapsedSteps, candidate.limitSteps);
  return true;
}

bool worthTrying(const LevelPatch& patch, float limitSteps) {
  return patch.triangles.size() > kLeastTrianglesToCollapse &&
         limitSteps > std::max(kLeastLimitGrowth * patch.collapsedSteps, kLeastLimitSteps);
}

CollapseBatch batchOf(std::span<const Candidate> candidates, float errorSteps) {
  CollapseBatch batch;
  for (const Candidate& candidate : candidates) {
    batch.add(*candidate.patch, candidate.positions, candidate.limitSteps, errorSteps < candidate.triangleSizeSteps());
  }
  return batch;
}

/// Leaves in `candidates` those that failed, and are worth another attempt.
void applyBatch(std::vector<Candidate>& candidates, const CollapseBatch& batch, Level& level) {
  std::vector<Candidate> failed;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    Candidate& candidate = candidates[i];
    if (!tryOutcome(candidate, batch.outcome(i), level) && worthTrying(*candidate.patch, candidate.limitSteps)) {
      failed.push_back(std::move(candidate));
    }
  }
  candidates = std::move(failed);
}

void collapseToLimits(std::vector<Candidate> candidates, Level& level, float errorSteps) {
  for (int attempt = 0; attempt < kAttempts && !candidates.empty(); ++attempt) {
    CollapseBatch batch = batchOf(candidates, errorSteps);
    batch.run(0);
    applyBatch(candidates, batch, level);
  }
}

}  // namespace

void collapseToCount(Level& level, std::size_t targetTriangles) {
  const auto collapsible = [](const LevelPatch& patch) {
    return patch.triangles.size() > 2 * kLeastTrianglesToCollapse && std::isinf(patch.wastesSteps);
  };
  std::size_t triangles = 0;
  for (const LevelPatch& patch : level.patches) triangles += collapsible(patch) ? patch.triangles.size() : 0;
  const std::size_t others = level.triangles() - triangles;
  // With half the target taken by what cannot collapse, the rest would be squeezed too hard.
  if (triangles == 0 || 2 * others > targetTriangles) return;

  std::vector<Candidate> candidates;
  float sizeSteps = 0;
  for (LevelPatch& patch : level.patches) {
    if (!collapsible(patch)) continue;
    const float share = static_cast<float>(patch.triangles.size()) / static_cast<float>(triangles);
    sizeSteps += share * candidates.emplace_back(patch).triangleSizeSteps();
  }
  // An error as large as the triangles themselves means that the count is out of reach.
  const float limitSteps = std::max(sizeSteps / 2, 1.0F);
  if (!std::isfinite(limitSteps)) return;
  for (Candidate& candidate : candidates) candidate.limitSteps = limitSteps;
  CollapseBatch batch = batchOf(candidates, level.errorSteps);
  const float reachedSteps = std::max(limitSteps * batch.run(targetTriangles - others / 2), kGridNoiseSteps);
  const float errorSteps = level.errorSteps;
  for (Candidate& candidate : candidates) {
    candidate.limitSteps = reachedSteps;
    candidate.allowedSteps =
        std::max(kCountSlack * kDistancePerQuadricError * reachedSteps, errorSteps - candidate.patch->errorSteps);
  }
  applyBatch(candidates, batch, level);
  collapseToLimits(std::move(candidates), level, errorSteps);
}

void collapseWithin(Level& level, float errorSteps) {
  std::vector<Candidate> candidates;
  for (LevelPatch& patch : level.patches) {
    const float allowedSteps = errorSteps - patch.errorSteps;
    const float limitSteps = std::min(allowedSteps / kDistancePerQuadricError, kSafeShareOfWasting * patch.wastesSteps);
    if (!worthTrying(patch, limitSteps)) continue;
    Candidate& candidate = candidates.emplace_back(patch);
    candidate.limitSteps = limitSteps;
    candidate.allowedSteps = allowedSteps;
  }
  collapseToLimits(std::move(candidates), level, errorSteps);
}

}  // namespace gangway::packing
