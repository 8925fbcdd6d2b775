#include "libpack/job/outliers.h"

#include <fmt/core.h>

#include <algorithm>

namespace gangway::packing {
namespace {

/// Millimetres read as metres are 1,000 times too large, but the models being compared differ in size as well.
constexpr double kSuspectSizeRatio = 200;
/// A source is far when the gap is this many times both its own size and the rest's, and at least kFarMetres.
constexpr double kFarRatio = 10;
constexpr double kFarMetres = 100;
/// A source that is fewer tolerances across than this comes out visibly rough.
constexpr double kLeastTolerances = 20;

double sizeOf(const SourceReport* source) { return source->bounds.longestSide(); }

std::string readableLength(double metres) {
  if (metres >= 1e6) return fmt::format("{:.0f} km", metres / 1000);
  if (metres >= 1000) return fmt::format("{:.3g} km", metres / 1000);
  return metres >= 1 ? fmt::format("{:.3g} m", metres) : fmt::format("{:.3g} mm", metres * 1000);
}

constexpr std::string_view kLiesFar = "it lies far from the rest";

void warnOfAssumedUnit(SourceReport& source) {
  const glm::dvec3 size = source.bounds.size();
  const bool isMetres = source.log.metresPerUnit == 1;
  source.log.warnings.push_back(fmt::format(
      "it states no unit, so {} were assumed, which makes it {:.6g} by {:.6g} by {:.6g} m; if that is wrong, give {} "
      "in a project file",
      isMetres ? "metres" : "millimetres", size.x, size.y, size.z, isMetres ? "--units, or `units`" : "`scale`"));
}

/// Looks for a jump in the sorted sizes, and blames the side with fewer sources. Those are taken out of `sources`.
void warnOfSizes(std::vector<SourceReport*>& sources) {
  std::ranges::stable_sort(sources, {}, sizeOf);
  const auto jumpsAt = [&](std::size_t i) { return sizeOf(sources[i]) >= kSuspectSizeRatio * sizeOf(sources[i - 1]); };
  std::size_t first = (sources.size() - 1) / 2;
  std::size_t end = first + 1;
  while (first > 0 && !jumpsAt(first)) --first;
  while (end < sources.size() && !jumpsAt(end)) ++end;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (i >= first && i < end) continue;
    const double own = sizeOf(sources[i]);
    const double rest = sizeOf(sources[i < first ? first : end - 1]);
    sources[i]->log.warnings.push_back(fmt::format(
        "at {} across, it is {:.0f} times {} than the rest; if its unit is wrong, give `units` in a project file",
        readableLength(own), std::max(own / rest, rest / own), i < first ? "smaller" : "larger"));
  }
  sources = {sources.begin() + static_cast<std::ptrdiff_t>(first), sources.begin() + static_cast<std::ptrdiff_t>(end)};
}

glm::dvec3 medianCentreOf(std::vector<SourceReport*> sources) {
  glm::dvec3 median{};
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::sort(sources, {}, [axis](const SourceReport* source) { return source->bounds.centre()[axis]; });
    median[axis] = sources[(sources.size() - 1) / 2]->bounds.centre()[axis];
  }
  return median;
}

/// Grows "the rest" outward from the middle half of the sources.
void warnOfPlaces(std::vector<SourceReport*> sources) {
  const glm::dvec3 middle = medianCentreOf(sources);
  std::ranges::stable_sort(sources, {}, [&](const SourceReport* source) { return source->bounds.distanceTo(middle); });
  Box rest;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const double gapMetres = 2 * i < sources.size() ? 0 : rest.distanceTo(sources[i]->bounds);
    if (gapMetres < kFarMetres || gapMetres < kFarRatio * std::max(rest.longestSide(), sizeOf(sources[i]))) {
      rest.add(sources[i]->bounds);
      continue;
    }
    sources[i]->log.warnings.push_back(fmt::format(
        "{}, {} away; if it has another origin, give `offset` in a project file", kLiesFar, readableLength(gapMetres)));
  }
}

}  // namespace

void warnOfOutliers(std::vector<SourceReport>& sources, double toleranceMetres) {
  std::vector<SourceReport*> drawn;
  for (SourceReport& source : sources) {
    if (!source.bounds.empty() && sizeOf(&source) > 0) drawn.push_back(&source);
  }
  for (SourceReport* source : drawn) {
    if (source->log.unitIsAssumed) warnOfAssumedUnit(*source);
    if (sizeOf(source) >= kLeastTolerances * toleranceMetres) continue;
    source->log.warnings.push_back(fmt::format(
        "at {} across, it loses its shape to the tolerance of {}; check its unit, or give a smaller --tolerance",
        readableLength(sizeOf(source)), readableLength(toleranceMetres)));
  }
  if (drawn.size() < 2) return;
  warnOfSizes(drawn);
  warnOfPlaces(drawn);
}

std::vector<std::string> describe(const Strays& strays) {
  if (strays.isWholeSource && strays.count > 1) {
    return {fmt::format("{}, {} away; if it has another origin, give `offset` in a project file", kLiesFar,
                        readableLength(strays.first.front().metres))};
  }
  std::vector<std::string> warnings;
  warnings.reserve(strays.first.size() + 1);
  for (const auto& [path, metres] : strays.first) {
    warnings.push_back(
        fmt::format("part '{}' lies far from the rest, {} away, and views of the whole model leave it out of frame; "
                    "move or delete it in the source",
                    path, readableLength(metres)));
  }
  if (strays.count > strays.first.size())
    warnings.push_back(fmt::format("{} more parts lie far from the rest", strays.count - strays.first.size()));
  return warnings;
}

void warnOfStrays(const Store& store, std::vector<SourceReport>& sources) {
  for (const Strays& strays : straysOf(store)) {
    std::vector<std::string>& warnings =
        std::ranges::lower_bound(sources, strays.source, {}, &SourceReport::name)->log.warnings;
    const auto saysFar = [](const std::string& warning) { return warning.starts_with(kLiesFar); };
    if (strays.isWholeSource && std::ranges::any_of(warnings, saysFar)) continue;
    std::ranges::move(describe(strays), std::back_inserter(warnings));
  }
}

}  // namespace gangway::packing
