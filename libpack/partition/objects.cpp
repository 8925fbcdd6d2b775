#include "libpack/partition/objects.h"

#include "libpack/mesh/split.h"

namespace gangway::packing {
namespace {

/// Anything longer than a large room is seldom seen whole, and its ends want different levels of detail.
constexpr double kLongMetres = 16;
/// Length alone does not split less than a meshlet or two, which is as fine as culling gets.
constexpr double kLeastLongTriangles = 256;

struct Limits {
  double triangles;
  double lengthSteps;

  [[nodiscard]] bool admit(double weight, double length) const {
    return weight <= triangles && length <= kMaxLeafSteps && (weight <= kLeastLongTriangles || length <= lengthSteps);
  }
  /// A group is not long if its longest item is what makes it so.
  bool operator()(std::span<const SplitItem> items) const {
    const double weight = weightOf(items);
    if (weight > triangles || boundsOfItems(items).longestSide() > kMaxLeafSteps) return false;
    float longestItem = 0;
    for (const SplitItem& item : items) longestItem = std::max(longestItem, item.bounds.longestSide());
    return admit(weight, boundsOfItems(items).longestSide() - longestItem);
  }
};

std::vector<Patch> cutUp(const Patch& patch, const Limits& limits) {
  std::vector<SplitItem> items;
  items.reserve(patch.triangles.size());
  for (const Patch::Triangle& triangle : patch.triangles) {
    items.push_back(
        {boundsOf(patch.cornersOf(triangle, patch.points[0])), 1, static_cast<std::uint32_t>(items.size())});
  }
  std::vector<std::uint32_t> pieces(items.size());
  std::uint32_t count = 0;
  splitUntil(items, {.leastShare = 0.3F}, limits, [&](std::span<const SplitItem> piece) {
    for (const SplitItem& item : piece) pieces[item.index] = count;
    ++count;
  });
  return dealOut(patch, pieces, count);
}

}  // namespace

std::vector<Object> partition(std::vector<Patch> patches, std::uint32_t mostTriangles, const Grid& grid) {
  const Limits limits{static_cast<double>(mostTriangles),
                      std::min<double>(kLongMetres / grid.stepMetres(), kMaxLeafSteps)};
  std::vector<Patch> pieces;
  for (Patch& patch : patches) {
    if (limits.admit(static_cast<double>(patch.triangles.size()), static_cast<double>(patch.bounds().longestSide()))) {
      pieces.push_back(std::move(patch));
    } else {
      for (Patch& piece : cutUp(patch, limits)) pieces.push_back(std::move(piece));
    }
  }

  std::vector<SplitItem> items;
  items.reserve(pieces.size());
  for (const Patch& piece : pieces) {
    items.push_back({relativeTo(piece.bounds(), pieces[0].points[0]), static_cast<float>(piece.triangles.size()),
                     static_cast<std::uint32_t>(items.size())});
  }
  // A nameless mesh may hold slabs and bolts from all over the model, so few triangles are no excuse for length here.
  const auto compact = [&](std::span<const SplitItem> group) {
    return weightOf(group) <= limits.triangles && boundsOfItems(group).longestSide() <= limits.lengthSteps / 2;
  };
  std::vector<Object> objects;
  splitUntil(items, {.leastShare = 0.1F, .bySize = true}, compact, [&](std::span<const SplitItem> group) {
    Object& object = objects.emplace_back();
    for (const SplitItem& item : group) object.push_back(std::move(pieces[item.index]));
  });
  return objects;
}

}  // namespace gangway::packing
