#include "libpack/cells/placing/split_cells.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace gangway::packing {
namespace {

/// Spots that are this far apart are on different floors or walkways.
constexpr double kLeastGapMetres = 0.5;

/// Parts the spots along an axis, before the one at `index`.
struct Parting {
  int axis = 0;
  std::size_t index = 0;
  /// Of the emphasis, before it.
  double share = 0;
  double gapMetres = 0;
};

void sortAlong(std::span<EyeSpot> spots, int axis) {
  std::ranges::sort(spots, {}, [axis](const EyeSpot& spot) {
    const glm::dvec3& at = spot.centreMetres;
    return std::tuple(at[axis], at[(axis + 1) % 3], at[(axis + 2) % 3], spot.weight);
  });
}

/// Visits each place where the spots can be parted along an axis.
template <class Visit>
void forEachParting(std::span<EyeSpot> spots, int axis, const Visit& visit) {
  sortAlong(spots, axis);
  double total = 0;
  for (const EyeSpot& spot : spots) total += spot.emphasis();
  double before = 0;
  double end = std::numeric_limits<double>::lowest();
  for (std::size_t i = 1; i < spots.size(); ++i) {
    before += spots[i - 1].emphasis();
    end = std::max(end, spots[i - 1].box().max[axis]);
    if (spots[i].centreMetres[axis] > spots[i - 1].centreMetres[axis])
      visit(Parting{axis, i, before / total, spots[i].box().min[axis] - end});
  }
}

class Splitter {
 public:
  explicit Splitter(double longestMetres) : longestMetres_(longestMetres) {}

  void split(std::span<EyeSpot> spots, std::size_t count) {
    Box bounds;
    Box centres;
    for (const EyeSpot& spot : spots) {
      bounds.add(spot.box());
      centres.add(spot.centreMetres);
    }
    if (centres.longestSide() == 0 || (count == 1 && bounds.longestSide() <= longestMetres_))
      return cells.push_back(bounds);
    const Parting parting = choose(spots, centres, count);
    sortAlong(spots, parting.axis);
    count = std::max<std::size_t>(count, 2);
    const auto before = std::clamp<std::size_t>(std::lround(parting.share * static_cast<double>(count)), 1, count - 1);
    split(spots.first(parting.index), before);
    split(spots.subspan(parting.index), count - before);
  }

  std::vector<Box> cells;

 private:
  /// At the widest gap that leaves each side half a cell's emphasis, or else evenly across the longest side.
  static Parting choose(std::span<EyeSpot> spots, const Box& centres, std::size_t count) {
    const auto cells = static_cast<double>(count);
    const double evenShare = count == 1 ? 0.5 : std::floor(cells / 2) / cells;
    const double leastShare = count == 1 ? 0 : 0.5 / cells;
    Parting widest{.gapMetres = kLeastGapMetres};
    Parting even{.share = 2};
    for (int axis = 0; axis < 3; ++axis) {
      const bool longest = even.index == 0 && centres.size()[axis] == centres.longestSide();
      forEachParting(spots, axis, [&](const Parting& parting) {
        if (parting.gapMetres >= widest.gapMetres && std::min(parting.share, 1 - parting.share) >= leastShare)
          widest = parting;
        if (longest && std::abs(parting.share - evenShare) < std::abs(even.share - evenShare)) even = parting;
      });
    }
    return widest.index > 0 ? widest : even;
  }

  double longestMetres_;
};

}  // namespace

std::vector<Box> splitIntoCells(std::vector<EyeSpot> spots, std::optional<std::size_t> count, double sizeMetres) {
  if (spots.empty()) return {};
  double cubicMetres = 0;
  for (const EyeSpot& spot : spots) cubicMetres += spot.cubicMetres();
  const double fitting = std::ceil(cubicMetres / (sizeMetres * sizeMetres * kEyeLayerMetres));
  Splitter splitter(count ? std::numeric_limits<double>::infinity() : 1.5 * sizeMetres);
  splitter.split(spots, count.value_or(static_cast<std::size_t>(std::min(fitting, static_cast<double>(spots.size())))));
  return std::move(splitter.cells);
}

}  // namespace gangway::packing
