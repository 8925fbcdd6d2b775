#include "libpack/hlod/simplify.h"

#include <algorithm>

#include "libpack/hlod/bundling.h"
#include "libpack/hlod/centrelines.h"
#include "libpack/hlod/collapse.h"
#include "libpack/hlod/heal.h"
#include "libpack/hlod/merge.h"
#include "libpack/hlod/prune.h"
#include "libpack/hlod/stranding.h"
#include "libpack/hlod/tiles.h"
#include "libpack/hlod/tints.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

/// Merging always reaches this many: an opaque box and a transparent one, or a little less than each.
constexpr double kLeastTriangles = 32;
/// As shares of the node's length: the thickest box, and the error at which any box will do and all families mix.
constexpr float kThickestShare = 1.0F / 12;
constexpr float kLastResortShare = 1.0F / 2;
/// Where there are too many families to keep apart, they mix once the thickest box is under this many errors thick.
constexpr float kMixBelowErrors = 4;
/// A speck is up to three errors long. This keeps what is dropped as one smaller than the thickest box.
constexpr float kSpeckErrorsPerThickest = 3;
/// Keeping a colour of a source apart takes a few boxes.
constexpr double kTrianglesPerFamily = 48;
/// Merging works in single precision, so it cannot resolve less than this share of the node's length.
constexpr float kLeastErrorShare = 1.0F / (1 << 18);

/// A node may keep this many times its target, where meeting the target would cost much error.
constexpr double kEnoughPerTarget = 1.5;
/// It never keeps more than this share of its children's triangles on that account, nor this many times
/// that count, or the level would not pay.
constexpr double kMostKeptShare = 0.6;
constexpr double kMostPerEnough = 1.6;

/// The first error that is tried. It is this many times the children's, since one close to theirs leaves no room for
/// change, and at least some steps, since snapping a box to the grid takes two.
constexpr float kFirstErrorGrowth = 1.4F;
constexpr float kLeastErrorSteps = 4;
/// A level usually has about this many times the error of the one below.
constexpr float kUsualErrorGrowth = 2;
/// After a failure the error grows by the ratio of the triangles left to those wanted, within these bounds. The lower
/// keeps the trials few, and the upper keeps the error from leaping far past what is needed.
constexpr double kLeastErrorGrowth = 1.3;
constexpr double kMostErrorGrowth = 1.6;
/// Each failure also raises the count that will do, so that a stubborn node gives up triangles as well as accuracy.
constexpr double kEnoughGrowth = 1.15;
/// A merge that leaves less than this share of what would do has overshot, and a smaller error gets one trial.
constexpr double kOvershotShare = 0.5;
/// The median width needs only a sample: one triangle in this many.
constexpr std::size_t kWidthSampleStride = 5;

/// Nothing merges at errors far below the width of most triangles, so the search starts near that.
float typicalWidthSteps(const Level& level) {
  std::vector<float> widths;
  for (const LevelPatch& patch : level.patches) {
    for (std::size_t t = 0; t < patch.triangles.size(); t += kWidthSampleStride) {
      const Corners corners = patch.cornersOf(patch.triangles[t], patch.points[0]);
      const double area = glm::length(glm::dvec3(vectorArea(corners)));
      widths.push_back(static_cast<float>(2 * area / (boundsOf(corners).longestSide() + 1)));
    }
  }
  for (std::size_t i = 0; i < level.strands.size(); i += kWidthSampleStride)
    widths.push_back(2 * level.strands[i].broad);
  const auto middle = widths.begin() + static_cast<std::ptrdiff_t>(widths.size() / 2);
  std::ranges::nth_element(widths, middle);
  return *middle;
}

/// Its colours then set its error, which must be as wide as a triangle before a quarter of them will do.
bool isMostlyMottled(const Level& level) {
  std::size_t triangles = 0;
  for (const LevelPatch& patch : level.patches) triangles += isMottled(patch) ? patch.triangles.size() : 0;
  return 2 * triangles > level.triangles();
}

/// Tries errors for merging one level.
class MergeTrial {
 public:
  MergeTrial(Level& level, double enough)
      : level_(level),
        lengthSteps_(static_cast<float>(level.bounds().longestSide())),
        manyFamilies_(static_cast<double>(countFamilies(level)) * kTrianglesPerFamily > enough) {}

  [[nodiscard]] float firstErrorSteps() const {
    return std::max({kFirstErrorGrowth * level_.errorSteps,
                     typicalWidthSteps(level_) * (isMostlyMottled(level_) ? 1 : 0.5F), lengthSteps_ * kLeastErrorShare,
                     kLeastErrorSteps});
  }

  [[nodiscard]] Level at(float errorSteps) const {
    const bool lastResort = errorSteps > kLastResortShare * lengthSteps_ + 2 * childErrorSteps_;
    const float thickestSteps = kThickestShare * lengthSteps_;
    const bool mixed = lastResort || (manyFamilies_ && errorSteps > thickestSteps / kMixBelowErrors);
    markTiles(level_, errorSteps);
    Level merged = merge(level_, {errorSteps, thickestSteps, mixed, lastResort});
    pruneSpecks(merged, std::min(errorSteps, thickestSteps / kSpeckErrorsPerThickest));
    makeStrands(merged, errorSteps, 1);
    bundleStrands(merged, errorSteps, mixed);
    return merged;
  }

 private:
  Level& level_;
  float lengthSteps_;
  bool manyFamilies_;
  float childErrorSteps_ = level_.errorSteps;
};

/// All that can be done to each patch by itself.
void reduceWithin(Level& level, float errorSteps) {
  strandTubes(level, errorSteps);
  makeStrands(level, errorSteps, kLeastStringyTriangles);
  collapseWithin(level, errorSteps);
}

/// Raises the error until collapse and merging together leave few enough triangles. A merge that falls short is thrown
/// away, so that boxes are always fitted to the finest geometry at hand.
void raiseErrorUntil(Level& level, double enough, double most) {
  const auto count = [](const Level& of) { return static_cast<double>(of.triangles()); };
  const MergeTrial trial(level, enough);
  for (float errorSteps = trial.firstErrorSteps(), tooSmall = level.errorSteps;;) {
    reduceWithin(level, errorSteps);
    Level merged = trial.at(errorSteps);
    if (count(merged) <= enough) {
      // The count falls in leaps, as when a whole bank closes. Less error may already do.
      const float betweenSteps = (std::max(tooSmall, level.errorSteps) + errorSteps) / 2;
      Level finer = count(merged) < kOvershotShare * enough ? trial.at(betweenSteps) : Level{};
      level = std::move(!finer.patches.empty() && count(finer) <= most ? finer : merged);
      return;
    }
    tooSmall = errorSteps;
    errorSteps *= static_cast<float>(std::clamp(count(merged) / enough, kLeastErrorGrowth, kMostErrorGrowth));
    enough = std::min(kEnoughGrowth * enough, most);
  }
}

}  // namespace

LevelPatch leafPatchOf(Patch patch, Layering layering) {
  LevelPatch leaf{std::move(patch)};
  leaf.porous = hasManyHoles(leaf);
  leaf.centrelines = findCentrelines(leaf);
  // What is covered from one side alone can be seen from the other, unless that is the inside of a tube.
  // That may have short bare stretches, so it keeps its own colour for as long as it is a few pixels wide.
  if (layering.cover && !layering.hidden && !leaf.centrelines.empty() && layering.lean == -leaf.centrelines[0].facing) {
    layering = {0, 0, true, std::max(layering.gapSteps, 2 * leaf.centrelines[0].radius), std::move(layering.cover)};
  }
  if (!layering.hidden) layering = {layering.lean, layering.playSteps};
  leaf.layering = std::move(layering);
  return leaf;
}

float nextErrorSteps(const Level& level) {
  return level.errorSteps > 0 ? kUsualErrorGrowth * level.errorSteps
                              : std::max(typicalWidthSteps(level) / 2, kLeastErrorSteps);
}

void simplify(Level& level, std::size_t targetTriangles) {
  heal(level);
  pruneHidden(level);
  // The points of a cut cannot go, and squeezing the rest to make up for them would cost much error.
  for (const LevelPatch& patch : level.patches)
    targetTriangles += static_cast<std::size_t>(std::ranges::count(patch.cut, 1));
  targetTriangles = std::min(targetTriangles, kMaxNodeTriangles / 2);
  const double enough = std::max(kEnoughPerTarget * static_cast<double>(targetTriangles), kLeastTriangles);
  const double most =
      std::clamp<double>(std::min(kMostKeptShare * static_cast<double>(level.triangles()), kMostPerEnough * enough),
                         enough, kMaxNodeTriangles);
  strandTubes(level, std::max(errorForTubes(level), level.errorSteps));
  if (level.triangles() > targetTriangles) collapseToCount(level, targetTriangles);
  if (static_cast<double>(level.triangles()) > enough) {
    raiseErrorUntil(level, enough, most);
  } else if (level.errorSteps >= kLeastErrorSteps) {
    // The worst patch has set the node's error, which the rest may as well use.
    const float errorSteps = level.errorSteps;
    reduceWithin(level, errorSteps);
    // A loose triangle doubles as a strand.
    if (Level merged = MergeTrial(level, most).at(errorSteps); merged.triangles() <= level.triangles())
      level = std::move(merged);
  }
  pruneEnclosed(level);
}

}  // namespace gangway::packing
