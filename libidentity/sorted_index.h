#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace gangway::identity {

/// Finds the items of a list by `keyOf(item)`, in four bytes for each. The list must outlive it, and not change.
template <class Item, auto keyOf>
class SortedIndex {
 public:
  using Key = decltype(keyOf(std::declval<Item>()));

  explicit SortedIndex(std::span<const Item> items) : items_(items), order_(items.size()) {
    std::vector<std::pair<Key, std::uint32_t>> keyed;
    keyed.reserve(items.size());
    for (const Item& item : items) keyed.emplace_back(keyOf(item), keyed.size());
    std::sort(keyed.begin(), keyed.end());
    std::ranges::transform(keyed, order_.begin(), [](const auto& entry) { return entry.second; });
  }

  /// The places of those with keys from `least` to `most`. Those of one key are in the list's order.
  [[nodiscard]] std::span<const std::uint32_t> between(Key least, Key most) const {
    const auto key = [this](std::uint32_t at) { return keyOf(items_[at]); };
    const auto first = std::ranges::lower_bound(order_, least, {}, key);
    return {first, std::ranges::upper_bound(first, order_.end(), most, {}, key)};
  }
  [[nodiscard]] std::span<const std::uint32_t> with(Key key) const { return between(key, key); }
  /// Those with the key that `item` has.
  [[nodiscard]] std::span<const std::uint32_t> like(const Item& item) const { return with(keyOf(item)); }

 private:
  std::span<const Item> items_;
  std::vector<std::uint32_t> order_;
};

}  // namespace gangway::identity
