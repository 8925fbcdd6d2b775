#include "libpage/cell_map.h"

#include <algorithm>

namespace gangway::paging {
namespace {

constexpr std::size_t kRunCells = 128;
/// An eye may stray this far from its course before the cells there are asked for.
constexpr double kStrayMetres = 0.6;
/// It is looked ahead for this far at the least, and for three cells of the size that it is in.
constexpr double kLeastLeadMetres = 6;
constexpr int kCourseSteps = 24;

}  // namespace

CellMap::CellMap(std::vector<CellRecord> cells) : cells_(std::move(cells)) {
  runs_.resize((cells_.size() + kRunCells - 1) / kRunCells);
  for (std::size_t i = 0; i < cells_.size(); ++i) runs_[i / kRunCells].add(cells_[i].viewpoints);
}

std::vector<std::uint32_t> CellMap::overlapping(const Box& box) const {
  std::vector<std::uint32_t> found;
  for (std::size_t run = 0; run < runs_.size(); ++run) {
    if (!runs_[run].overlaps(box)) continue;
    for (std::size_t i = run * kRunCells; i < std::min((run + 1) * kRunCells, cells_.size()); ++i) {
      if (cells_[i].viewpoints.overlaps(box)) found.push_back(static_cast<std::uint32_t>(i));
    }
  }
  return found;
}

std::optional<std::uint32_t> CellMap::at(const glm::dvec3& eye, std::optional<std::uint32_t> last) const {
  if (last && cells_[*last].viewpoints.contains(eye)) return last;
  const std::vector<std::uint32_t> holding = overlapping({eye, eye});
  if (holding.empty()) return std::nullopt;
  return std::ranges::min(holding, {},
                          [&](std::uint32_t cell) { return glm::distance(cells_[cell].viewpoints.centre(), eye); });
}

std::vector<std::uint32_t> CellMap::ahead(const glm::dvec3& eye, const glm::dvec3& heading) const {
  const std::optional<std::uint32_t> own = at(eye, std::nullopt);
  const double leadMetres = std::max(kLeastLeadMetres, own ? 3 * cells_[*own].viewpoints.longestSide() : 0);
  const glm::dvec3 course = glm::length(heading) > 0 ? glm::normalize(heading) * leadMetres : glm::dvec3(0);
  Box swept{eye, eye};
  swept.add(eye + course);
  std::vector<std::pair<double, std::uint32_t>> wanted;
  for (const std::uint32_t cell : overlapping(swept.grown(kStrayMetres))) {
    // A cell beside the course comes after those on it that are as far, and far ahead only those on it count.
    double soonest = std::numeric_limits<double>::infinity();
    for (int step = 0; step <= kCourseSteps; ++step) {
      const double share = static_cast<double>(step) / kCourseSteps;
      const double aside = cells_[cell].viewpoints.distanceTo(eye + course * share);
      if (aside <= kStrayMetres * (1 - share)) soonest = std::min(soonest, share + (aside > 0 ? 0.5 + aside : 0));
    }
    if (std::isfinite(soonest)) wanted.emplace_back(soonest, cell);
  }
  std::ranges::sort(wanted);
  std::vector<std::uint32_t> cells(wanted.size());
  std::ranges::transform(wanted, cells.begin(), &std::pair<double, std::uint32_t>::second);
  return cells;
}

}  // namespace gangway::paging
