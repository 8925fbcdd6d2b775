#include "libpack/assemble/bulk.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "formats/store/store.h"

namespace gangway::packing {
namespace {

/// A group of parts is astray if it passes any one of these.
struct Threshold {
  /// Of all parts, those at its distance or beyond.
  double mostShare;
  /// The gap, in metres and as a multiple of the size of both the rest and its largest part.
  double leastMetres;
  double leastRatio;
};
/// A second building may stand a few of its lengths away, and a handful of boxes may not.
constexpr std::array<Threshold, 2> kThresholds{{{0.5, 100, 10}, {0.02, 30, 2}}};

/// The parts whose distances from the middle are within a tenth of each other.
struct Shell {
  std::uint64_t count = 0;
  Box bounds;
  Box nearest;
  double largestMetres = 0;
};

int shellOf(double metres) { return static_cast<int>(8 * std::log2(1 + metres)); }

}  // namespace

glm::dvec3 BulkFinder::middle() {
  constexpr std::uint64_t kMostSamples = 1 << 16;
  std::vector<glm::dvec3> centres;
  for (std::uint64_t i = 0; i < parts_.size(); i += parts_.size() / kMostSamples + 1)
    centres.push_back(parts_.at(i).centre());
  const auto median = centres.begin() + (std::ssize(centres) - 1) / 2;
  glm::dvec3 point{};
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::nth_element(centres, median, {}, [axis](const glm::dvec3& centre) { return centre[axis]; });
    point[axis] = (*median)[axis];
  }
  return point;
}

/// Grows the bulk outward from the middle, shell by shell.
std::optional<Box> BulkFinder::bulk() {
  if (parts_.size() == 0) return std::nullopt;
  const glm::dvec3 centre = middle();
  std::map<int, Shell> shells;
  for (std::uint64_t i = 0; i < parts_.size(); ++i) {
    const Box part = parts_.at(i);
    Shell& shell = shells[shellOf(part.distanceTo(centre))];
    if (shell.count++ == 0 || part.distanceTo(centre) < shell.nearest.distanceTo(centre)) shell.nearest = part;
    shell.bounds.add(part);
    shell.largestMetres = std::max(shell.largestMetres, part.longestSide());
  }
  Box rest;
  Box all;
  std::uint64_t outer = parts_.size();
  for (const auto& [number, shell] : shells) {
    const double share = static_cast<double>(outer) / static_cast<double>(parts_.size());
    const double gapMetres = rest.empty() ? 0 : rest.distanceTo(shell.nearest);
    const double sizeMetres = rest.empty() ? 0 : std::max(rest.longestSide(), shell.largestMetres);
    const bool isAstray = std::ranges::any_of(kThresholds, [&](const Threshold& least) {
      return share < least.mostShare && gapMetres >= std::max(least.leastMetres, least.leastRatio * sizeMetres);
    });
    if (!isAstray) rest.add(shell.bounds);
    all.add(shell.bounds);
    outer -= shell.count;
  }
  return rest == all ? std::nullopt : std::optional(rest);
}

std::vector<Strays> straysOf(const Store& store) {
  const std::optional<Box>& bulk = store.manifest().bulk;
  std::vector<Strays> all;
  if (!bulk) return all;
  for (const SourceRecord& source : store.manifest().sources) {
    Strays strays{source.name};
    store.forEachPart(source, [&](const Part& part) {
      if (part.bounds.empty() || bulk->contains(part.bounds)) return;
      if (++strays.count <= Strays::kMostNamed) strays.first.push_back({part.path, bulk->distanceTo(part.bounds)});
    });
    strays.isWholeSource = strays.count == source.parts;
    if (strays.count > 0) all.push_back(std::move(strays));
  }
  return all;
}

}  // namespace gangway::packing
