#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace gangway::query {

/// A source, a group or a part: a row of a PartIndex. Rows are depth first, so a subtree is a range of them.
using Item = std::uint32_t;

/// Some parts of a PartIndex, as a bit for each of its rows. Only the rows of parts are ever in it.
class PartSet {
 public:
  [[nodiscard]] bool has(Item item) const {
    return item / 64 < words_.size() && (words_[item / 64] >> (item % 64) & 1) != 0;
  }
  [[nodiscard]] bool empty() const { return words_.empty(); }
  [[nodiscard]] std::size_t count() const;
  /// How many are from `first` on and before `end`.
  [[nodiscard]] std::size_t countIn(Item first, Item end) const;
  /// Those that are from `first` on and before `end`.
  [[nodiscard]] PartSet within(Item first, Item end) const;

  void add(Item item);
  PartSet& operator|=(const PartSet& other);
  PartSet& operator&=(const PartSet& other);
  PartSet& operator-=(const PartSet& other);
  friend PartSet operator|(PartSet a, const PartSet& b) { return a |= b; }
  friend PartSet operator&(PartSet a, const PartSet& b) { return a &= b; }
  friend PartSet operator-(PartSet a, const PartSet& b) { return a -= b; }
  bool operator==(const PartSet&) const = default;

  /// In order.
  template <class Visit>
  void forEach(const Visit& visit) const {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1) {
        visit(static_cast<Item>(word * 64 + std::countr_zero(bits)));
      }
    }
  }
  [[nodiscard]] std::vector<Item> items() const;

 private:
  void trim();

  /// The last is never 0.
  std::vector<std::uint64_t> words_;
};

}  // namespace gangway::query
