#pragma once

#include <cstdint>
#include <span>

#include "libbase/geometry/grid.h"

namespace gangway::packing {

/// Something to be split up by place. `index` is the caller's.
struct SplitItem {
  FloatBox bounds;
  float weight = 1;
  std::uint32_t index = 0;
};

struct SplitRule {
  /// Each side gets at least this share of the weight, where any split allows that.
  float leastShare = 0;
  /// Large items may also be parted from small ones, wherever they lie.
  bool bySize = false;
};

/// Moves one side of the best split by the surface area heuristic (MacDonald and Booth, 1990) to the front, and
/// returns its length. There are at least two items, and neither side is empty. Order within a side is kept.
std::size_t splitBySurfaceArea(std::span<SplitItem> items, SplitRule rule);

/// The same, at the median of the centres along their longest axis.
std::size_t splitAtMedian(std::span<SplitItem> items);

[[nodiscard]] FloatBox boundsOfItems(std::span<const SplitItem> items);
[[nodiscard]] double weightOf(std::span<const SplitItem> items);

/// In grid steps from `origin`.
[[nodiscard]] inline FloatBox relativeTo(const GridBox& box, const GridPoint& origin) {
  return {glm::vec3(box.min - origin), glm::vec3(box.max - origin)};
}

/// Splits `items` until `fits(group)` holds or one item is left, and calls `take(group)` for each group in order.
template <class Fits, class Take>
void splitUntil(std::span<SplitItem> items, SplitRule rule, const Fits& fits, const Take& take) {
  if (items.empty()) return;
  if (items.size() == 1 || fits(items)) return take(items);
  const std::size_t middle = splitBySurfaceArea(items, rule);
  splitUntil(items.first(middle), rule, fits, take);
  splitUntil(items.subspan(middle), rule, fits, take);
}

}  // namespace gangway::packing
