#include "libquery/diff/matcher.h"

#include <cmath>
#include <tuple>
#include <utility>

#include "libidentity/passes.h"

namespace gangway::query {
namespace {

using Entry = Matcher::Entry;
using Test = identity::Pass::Test;

/// How many parts of each store are compared with each other at once.
constexpr std::size_t kWindowParts = 64;

Entry entryFor(const Digest& part, std::size_t pass) {
  return {identity::kPasses.at(pass).keyOf(part), identity::positionOf(part), part};
}

/// One store's side of a pass: a window that slides over the parts with one key.
struct Side {
  Sorter<Entry> waiting;
  std::function<void(const Digest&)> giveUp;
  std::vector<Entry> window;

  [[nodiscard]] bool hasMore(std::uint64_t key) const {
    return waiting.peek() != nullptr && waiting.peek()->key == key;
  }
  void fill(std::uint64_t key) {
    while (window.size() < kWindowParts && hasMore(key)) window.push_back(waiting.take());
  }
  void shrinkTo(std::size_t kept) {
    if (window.size() <= kept) return;
    const auto end = window.end() - static_cast<std::ptrdiff_t>(kept);
    for (auto entry = window.begin(); entry != end; ++entry) giveUp(entry->part);
    window.erase(window.begin(), end);
  }
  void remove(const std::array<bool, kWindowParts>& paired) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < window.size(); ++i) {
      if (!paired[i]) window[kept++] = window[i];
    }
    window.resize(kept);
  }
};

void pairNearest(Test test, const identity::Comparison& comparison, Side& before, Side& after,
                 const Matcher::Visit& visit) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> candidates;
  for (std::size_t i = 0; i < before.window.size(); ++i) {
    for (std::size_t j = 0; j < after.window.size(); ++j) {
      const Digest& a = before.window[i].part;
      const Digest& b = after.window[j].part;
      if (!identity::accepts(test, comparison, a, b)) continue;
      const double distance = glm::distance(a.bounds.min, b.bounds.min) + glm::distance(a.bounds.max, b.bounds.max);
      candidates.emplace_back(std::isnan(distance) ? 0 : distance, i, j);
    }
  }
  std::sort(candidates.begin(), candidates.end());
  std::array<bool, kWindowParts> beforePaired{};
  std::array<bool, kWindowParts> afterPaired{};
  for (const auto& [distance, i, j] : candidates) {
    if (beforePaired[i] || afterPaired[j]) continue;
    beforePaired[i] = afterPaired[j] = true;
    visit(&before.window[i].part, &after.window[j].part);
  }
  before.remove(beforePaired);
  after.remove(afterPaired);
}

void matchKey(std::uint64_t key, Test test, const identity::Comparison& comparison, Side& before, Side& after,
              const Matcher::Visit& visit) {
  for (bool first = true;; first = false) {
    before.fill(key);
    after.fill(key);
    const bool alone = first && before.window.size() == 1 && after.window.size() == 1;
    if (test != Test::kOnlyOne || alone) pairNearest(test, comparison, before, after, visit);
    if (!before.hasMore(key) && !after.hasMore(key)) break;
    // The side that lags along the line moves on, and leaves behind its oldest parts if they fill the window.
    const bool beforeLags = !after.hasMore(key) ||
                            (before.hasMore(key) && before.waiting.peek()->position < after.waiting.peek()->position);
    (beforeLags ? before : after).shrinkTo(kWindowParts / 2);
  }
  before.shrinkTo(0);
  after.shrinkTo(0);
}

}  // namespace

bool Matcher::Entry::operator<(const Entry& other) const {
  return std::tie(key, position, part.ticket) < std::tie(other.key, other.position, other.part.ticket);
}

Matcher::Matcher(const identity::Comparison& comparison, const ScratchRoom& room)
    : comparison_(comparison), room_(room), before_(room), after_(room) {}

void Matcher::addBefore(const Digest& part) { before_.add(entryFor(part, 0)); }
void Matcher::addAfter(const Digest& part) { after_.add(entryFor(part, 0)); }

void Matcher::match(const Visit& visit) {
  for (std::size_t pass = 0; pass < identity::kPasses.size(); ++pass) {
    const bool last = pass + 1 == identity::kPasses.size();
    Side before{std::exchange(before_, Sorter<Entry>(room_)),
                [&](const Digest& part) { last ? visit(&part, nullptr) : before_.add(entryFor(part, pass + 1)); }};
    Side after{std::exchange(after_, Sorter<Entry>(room_)),
               [&](const Digest& part) { last ? visit(nullptr, &part) : after_.add(entryFor(part, pass + 1)); }};
    before.waiting.sort();
    after.waiting.sort();
    while (before.waiting.peek() != nullptr || after.waiting.peek() != nullptr) {
      const auto nextKey = [](const Side& side) {
        return side.waiting.peek() != nullptr ? side.waiting.peek()->key : ~std::uint64_t{0};
      };
      matchKey(std::min(nextKey(before), nextKey(after)), identity::kPasses.at(pass).test, comparison_, before, after,
               visit);
    }
  }
}

}  // namespace gangway::query
