#include "libpack/mesh/split.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <glm/vec4.hpp>
#include <vector>

namespace gangway::packing {
namespace {

constexpr int kBins = 12;

/// What an item is sorted by: twice its centre, and its size.
glm::vec4 keysOf(const SplitItem& item) { return {item.bounds.min + item.bounds.max, item.bounds.longestSide()}; }

struct Bin {
  FloatBox bounds;
  float weight = 0;

  void add(const FloatBox& box, float more) {
    bounds.add(box);
    weight += more;
  }
  /// The sides are padded, so that boxes along a line still differ.
  [[nodiscard]] double cost() const { return bounds.grown(1).area() * weight; }
};

struct Choice {
  bool lopsided = true;
  double cost = std::numeric_limits<double>::infinity();
  int key = -1;
  int lastBin = 0;
};

void considerSplits(const std::array<Bin, kBins>& bins, int key, float leastShare, Choice& best) {
  std::array<Bin, kBins> above = bins;
  for (int bin = kBins - 2; bin >= 0; --bin) above[bin].add(above[bin + 1].bounds, above[bin + 1].weight);
  Bin below;
  for (int bin = 0; bin + 1 < kBins; ++bin) {
    if (bins[bin].bounds.empty() || above[bin + 1].bounds.empty()) continue;
    below.add(bins[bin].bounds, bins[bin].weight);
    const bool lopsided = std::min(below.weight, above[bin + 1].weight) < leastShare * above[0].weight;
    const double cost = below.cost() + above[bin + 1].cost();
    if (std::pair(lopsided, cost) < std::pair(best.lopsided, best.cost)) best = {lopsided, cost, key, bin};
  }
}

}  // namespace

std::size_t splitBySurfaceArea(std::span<SplitItem> items, SplitRule rule) {
  assert(items.size() >= 2);
  if (items.size() == 2) return 1;
  glm::vec4 low = keysOf(items[0]);
  glm::vec4 high = low;
  for (const SplitItem& item : items) {
    low = glm::min(low, keysOf(item));
    high = glm::max(high, keysOf(item));
  }
  const glm::vec4 scale = (kBins - 0.01F) / glm::max(high - low, glm::vec4(1e-3F));
  const auto binsOf = [&](const SplitItem& item) { return glm::ivec4((keysOf(item) - low) * scale); };

  const int keys = rule.bySize ? 4 : 3;
  std::array<std::array<Bin, kBins>, 4> bins;
  for (const SplitItem& item : items) {
    const glm::ivec4 at = binsOf(item);
    for (int key = 0; key < keys; ++key) bins[key][at[key]].add(item.bounds, item.weight);
  }
  Choice best;
  for (int key = 0; key < keys; ++key) considerSplits(bins[key], key, rule.leastShare, best);
  if (best.key < 0) return items.size() / 2;
  const auto middle = std::stable_partition(
      items.begin(), items.end(), [&](const SplitItem& item) { return binsOf(item)[best.key] <= best.lastBin; });
  return static_cast<std::size_t>(middle - items.begin());
}

std::size_t splitAtMedian(std::span<SplitItem> items) {
  FloatBox centres;
  for (const SplitItem& item : items) centres.add(item.bounds.centre());
  int axis = 0;
  while (centres.size()[axis] != centres.longestSide()) ++axis;
  std::ranges::stable_sort(items, {}, [axis](const SplitItem& item) { return item.bounds.centre()[axis]; });
  return items.size() / 2;
}

FloatBox boundsOfItems(std::span<const SplitItem> items) {
  FloatBox bounds;
  for (const SplitItem& item : items) bounds.add(item.bounds);
  return bounds;
}

double weightOf(std::span<const SplitItem> items) {
  double weight = 0;
  for (const SplitItem& item : items) weight += item.weight;
  return weight;
}

}  // namespace gangway::packing
