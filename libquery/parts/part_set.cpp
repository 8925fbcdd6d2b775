#include "libquery/parts/part_set.h"

#include <algorithm>

namespace gangway::query {
namespace {

/// The bits of a word that are from `first` on and before `end`.
std::uint64_t maskOf(std::size_t word, std::size_t first, std::size_t end) {
  const std::uint64_t all = ~std::uint64_t{0};
  return (word == first / 64 ? all << (first % 64) : all) & (word == end / 64 ? ~(all << (end % 64)) : all);
}

}  // namespace

std::size_t PartSet::count() const {
  std::size_t total = 0;
  for (const std::uint64_t word : words_) total += std::popcount(word);
  return total;
}

std::size_t PartSet::countIn(Item first, Item end) const {
  std::size_t total = 0;
  for (std::size_t word = first / 64; word < words_.size() && word * 64 < end; ++word) {
    total += std::popcount(words_[word] & maskOf(word, first, end));
  }
  return total;
}

PartSet PartSet::within(Item first, Item end) const {
  PartSet result;
  result.words_.resize(std::min<std::size_t>(words_.size(), (std::size_t{end} + 63) / 64));
  for (std::size_t word = first / 64; word < result.words_.size(); ++word) {
    result.words_[word] = words_[word] & maskOf(word, first, end);
  }
  result.trim();
  return result;
}

void PartSet::add(Item item) {
  if (item / 64 >= words_.size()) words_.resize(item / 64 + 1);
  words_[item / 64] |= std::uint64_t{1} << (item % 64);
}

PartSet& PartSet::operator|=(const PartSet& other) {
  words_.resize(std::max(words_.size(), other.words_.size()));
  for (std::size_t word = 0; word < other.words_.size(); ++word) words_[word] |= other.words_[word];
  return *this;
}

PartSet& PartSet::operator&=(const PartSet& other) {
  words_.resize(std::min(words_.size(), other.words_.size()));
  for (std::size_t word = 0; word < words_.size(); ++word) words_[word] &= other.words_[word];
  trim();
  return *this;
}

PartSet& PartSet::operator-=(const PartSet& other) {
  for (std::size_t word = 0; word < std::min(words_.size(), other.words_.size()); ++word) {
    words_[word] &= ~other.words_[word];
  }
  trim();
  return *this;
}

std::vector<Item> PartSet::items() const {
  std::vector<Item> all;
  forEach([&](Item item) { all.push_back(item); });
  return all;
}

void PartSet::trim() {
  while (!words_.empty() && words_.back() == 0) words_.pop_back();
}

}  // namespace gangway::query
