#include "libpack/hlod/simplify.h"

#include <algorithm>

#include "libpack/hlod/collapse.h"
#include "libpack/hlod/heal.h"
#include "libpack/hlod/merge.h"
#include "libpack/hlod/prune.h"

namespace gangway {
namespace {

/// Merging always reaches this many: an opaque box and a transparent one, or a little less than each.
constexpr double kLeastTriangles = 32;
/// Colours and sources are kept apart until the error is this share of the node's length.
constexpr float kMixingShare = 1.0F / 24;
/// Merging works in single precision, so it cannot resolve less than this share of the node's length.
constexpr float kLeastErrorShare = 1.0F / (1 << 18);

/// Nothing merges at errors far below the width of most triangles, so the search starts near that.
float typicalWidthSteps(const Level& level) {
  std::vector<float> widths;
  for (const LevelPatch& patch : level.patches) {
    for (std::size_t t = 0; t < patch.triangles.size(); t += 5) {
      const Corners corners = patch.cornersOf(patch.triangles[t], patch.points[0]);
      const double area = glm::length(glm::dvec3(vectorArea(corners)));
      widths.push_back(static_cast<float>(2 * area / (boundsOf(corners).longestSide() + 1)));
    }
  }
  const auto middle = widths.begin() + static_cast<std::ptrdiff_t>(widths.size() / 2);
  std::ranges::nth_element(widths, middle);
  return *middle;
}

/// Raises the error until collapse and merging together leave few enough triangles. A merge that falls short is thrown
/// away, so that boxes are always fitted to the finest geometry at hand.
void raiseErrorUntil(Level& level, double enough, double most) {
  const auto lengthSteps = static_cast<float>(level.bounds().longestSide());
  float errorSteps =
      std::max({1.5F * level.errorSteps, typicalWidthSteps(level) / 2, lengthSteps * kLeastErrorShare, 4.0F});
  while (true) {
    collapseWithin(level, errorSteps);
    if (static_cast<double>(level.triangles()) <= enough) return;
    Level merged =
        merge(level, errorSteps, errorSteps > kMixingShare * lengthSteps ? Mixing::kAnything : Mixing::kLikeWithLike);
    pruneSpecks(merged, errorSteps);
    const auto triangles = static_cast<double>(merged.triangles());
    if (triangles <= enough) {
      level = std::move(merged);
      return;
    }
    errorSteps *= static_cast<float>(std::clamp(triangles / enough, 1.4, 2.0));
    enough = std::min(1.15 * enough, most);
  }
}

}  // namespace

void simplify(Level& level, std::size_t targetTriangles) {
  heal(level);
  const double enough = std::max(1.5 * static_cast<double>(targetTriangles), kLeastTriangles);
  const double most = std::max(0.6 * static_cast<double>(level.triangles()), enough);
  if (level.triangles() > targetTriangles) collapseToCount(level, targetTriangles);
  if (static_cast<double>(level.triangles()) > enough) raiseErrorUntil(level, enough, most);
  pruneEnclosed(level);
}

}  // namespace gangway
