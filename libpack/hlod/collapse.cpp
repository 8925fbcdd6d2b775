#include "libpack/hlod/collapse.h"

#include <algorithm>
#include <cmath>

#include "libpack/hlod/collapse_batch.h"
#include "libpack/hlod/fins.h"
#include "libpack/hlod/lean.h"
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

/// The simplifier's own rounding reports about this share of a triangle's size as the error of a flat face.
constexpr float kMostFlatLimitShare = 0.1F;
/// A collapse that keeps more than this share of a patch is not worth its measuring, nor the error that it adds.
constexpr double kMostKeptOfPatch = 0.87;
/// Sums of areas agree to this share, for all their rounding.
constexpr float kFlatAreaShare = 1e-5F;
/// A distance below this share of the limit, or of what the node's error leaves free, is not worth the time to measure.
constexpr float kNegligibleShare = 0.6F;
/// Closing holes may enlarge a patch's shadow by this share in all.
constexpr float kMostClosedShare = 0.06F;
/// A pipe that leans outward is drawn around its source, and may have this many times its area.
constexpr float kMostLeaningArea = 1.15F;

/// How often the triangles of an intricate patch are quartered in search of the worst distance. Each costs up to four
/// times the samples.
constexpr int kCarefulQuarterings = 3;
constexpr int kQuickQuarterings = 1;

struct Areas {
  float total = 0;
  glm::vec3 vector{0};
  /// In proportion to its shadows along the three axes.
  glm::vec3 shadows{0};
};

Areas areasOf(std::span<const PointTriple> triangles, std::span<const glm::vec3> positions) {
  double total = 0;
  glm::dvec3 vector(0);
  glm::vec3 shadows(0);
  for (const PointTriple& points : triangles) {
    const glm::vec3 area = vectorArea(Triangulation{positions}.cornersOf(points));
    total += glm::length(area);
    vector += area;
    shadows += glm::abs(area);
  }
  return {static_cast<float>(total), vector, shadows};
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
  TintPlan tints;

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

  /// As `LevelPatch::closedShare` would be.
  [[nodiscard]] float closedShare(const Areas& after) const {
    if (!patch->porous) return 0;
    const auto largest = [](const glm::vec3& values) { return std::max({values.x, values.y, values.z, 0.0F}); };
    return patch->closedShare + largest(after.shadows - areas.shadows) / (largest(areas.shadows) + 1);
  }

  /// True if it is one flat face that has only lost points which lay in line, which needs no measuring.
  [[nodiscard]] bool staysFlat(const Areas& after) const {
    const auto same = [&](float area) { return std::abs(area - areas.total) <= kFlatAreaShare * areas.total; };
    if (limitSteps > kMostFlatLimitShare * triangleSizeSteps() || !same(after.total) ||
        !same(glm::length(after.vector)))
      return false;
    const glm::vec3 normal = glm::normalize(areas.vector);
    return std::ranges::all_of(
        positions, [&](const glm::vec3& at) { return std::abs(glm::dot(at - positions[0], normal)) <= limitSteps; });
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
  // The pins of a mottled surface leave its triangles too small to hide much.
  if (!candidate.tints.pins.empty() || !isIntricate(*candidate.patch, candidate.positions)) return 0;
  return candidate.patch->errorSteps < candidate.limitSteps ? kCarefulQuarterings : kQuickQuarterings;
}

/// Notes that the candidate's limit changes how much it covers, and lowers it. Returns false.
bool waste(Candidate& candidate) {
  candidate.patch->wastesSteps = candidate.limitSteps;
  candidate.limitSteps *= kLimitShareAfterWasting;
  return false;
}

/// Applies an outcome if it passes. Otherwise it lowers the candidate's limit for another attempt, and returns false.
bool tryOutcome(Candidate& candidate, CollapseBatch::Outcome outcome, Level& level) {
  LevelPatch& patch = *candidate.patch;
  if (static_cast<double>(outcome.triangles.size()) <=
      kMostKeptOfPatch * static_cast<double>(candidate.triangles.size())) {
    layFinsDown(outcome, patch, candidate.positions);
    const Areas areas = areasOf(outcome.triangles, candidate.positions);
    const float closedShare = candidate.closedShare(areas);
    if (outcome.triangles.empty() || !candidate.keepsCoverage(areas) || closedShare > kMostClosedShare)
      return waste(candidate);
    const auto [moved, usedSteps] = patch.layering.lean == 0
                                        ? Leaning{swollen(candidate, outcome.triangles, areas.total)}
                                        : lean(patch, {candidate.positions, candidate.triangles}, outcome.triangles);
    if (patch.layering.lean != 0 && areasOf(outcome.triangles, moved).total > kMostLeaningArea * patch.fullArea)
      return waste(candidate);
    const Retriangulation change{{candidate.positions, candidate.triangles},
                                 {moved, outcome.triangles},
                                 patch.kind == SurfaceKind::kSolid && patch.cut.empty(),
                                 quarteringsFor(candidate)};
    const float deviation =
        candidate.staysFlat(areas) && patch.layering.lean == 0
            ? kDistancePerQuadricError * candidate.limitSteps
            : measureDeviation(change,
                               kNegligibleShare * std::max(level.errorSteps - patch.errorSteps, candidate.limitSteps),
                               candidate.allowedSteps);
    if (!(deviation <= candidate.allowedSteps)) {
      candidate.limitSteps *= kLimitShareAfterStraying;
      return false;
    }
    if (!candidate.tints.keepsBorders) applyTints(candidate.tints, change.after, outcome.colours);
    retriangulate(patch, change, outcome.colours);
    patch.errorSteps += deviation;
    patch.closedShare = closedShare;
    patch.layering.playSteps -= usedSteps;
    level.errorSteps = std::max({level.errorSteps, patch.errorSteps, candidate.tints.errorSteps});
  }
  patch.collapsedSteps = std::max(patch.collapsedSteps, candidate.limitSteps);
  return true;
}

bool worthTrying(const LevelPatch& patch, float limitSteps) {
  return patch.triangles.size() > kLeastTrianglesToCollapse &&
         limitSteps > std::max(kLeastLimitGrowth * patch.collapsedSteps, kLeastLimitSteps);
}

CollapseBatch batchOf(std::span<const Candidate> candidates) {
  CollapseBatch batch;
  for (const Candidate& candidate : candidates) {
    batch.add(*candidate.patch, candidate.positions, candidate.limitSteps, candidate.tints);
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

void collapseToLimits(std::vector<Candidate> candidates, Level& level) {
  for (int attempt = 0; attempt < kAttempts && !candidates.empty(); ++attempt) {
    CollapseBatch batch = batchOf(candidates);
    batch.run(0);
    applyBatch(candidates, batch, level);
  }
}

}  // namespace

void collapseToCount(Level& level, std::size_t targetTriangles) {
  const auto collapsible = [](const LevelPatch& patch) {
    return patch.triangles.size() > 2 * kLeastTrianglesToCollapse && std::isinf(patch.wastesSteps) && !isMottled(patch);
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
  CollapseBatch batch = batchOf(candidates);
  const float reachedSteps = std::max(limitSteps * batch.run(targetTriangles - others / 2), kGridNoiseSteps);
  const float errorSteps = level.errorSteps;
  for (Candidate& candidate : candidates) {
    candidate.limitSteps = reachedSteps;
    candidate.allowedSteps =
        std::max(kCountSlack * kDistancePerQuadricError * reachedSteps, errorSteps - candidate.patch->errorSteps);
  }
  applyBatch(candidates, batch, level);
  collapseToLimits(std::move(candidates), level);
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
    // A border is kept while it is clear, and while the triangles along it are larger than the error.
    if (!isOneColour(patch) && errorSteps * (isMottled(patch) ? 2.0F : 1.0F) >= candidate.triangleSizeSteps())
      candidate.tints = pinTints(patch, candidate.positions, errorSteps);
  }
  collapseToLimits(std::move(candidates), level);
}

}  // namespace gangway::packing
