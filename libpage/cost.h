#pragma once

#include <atomic>
#include <cstdint>

namespace gangway::paging {

/// An amount of memory.
struct Cost {
  std::uint64_t mainBytes = 0;
  /// In a pool that never shrinks, so what is freed there is of no use to main memory.
  std::uint64_t poolBytes = 0;

  [[nodiscard]] std::uint64_t bytes() const { return mainBytes + poolBytes; }
  Cost operator+(const Cost& other) const { return {mainBytes + other.mainBytes, poolBytes + other.poolBytes}; }
  Cost operator-(const Cost& other) const { return {mainBytes - other.mainBytes, poolBytes - other.poolBytes}; }
  Cost& operator+=(const Cost& other) { return *this = *this + other; }
  Cost& operator-=(const Cost& other) { return *this = *this - other; }
};

/// The sum of the charges that are alive. They may end on any thread.
struct Ledger {
  std::atomic<std::uint64_t> mainBytes = 0;
  std::atomic<std::uint64_t> poolBytes = 0;

  [[nodiscard]] Cost total() const { return {mainBytes, poolBytes}; }
};

/// Memory that counts against the budget for as long as this lives.
class Charge {
 public:
  /// `ledger` must outlive it.
  Charge(Ledger& ledger, const Cost& cost) : ledger_(ledger), cost_(cost) {
    ledger_.mainBytes += cost_.mainBytes;
    ledger_.poolBytes += cost_.poolBytes;
  }
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() {
    ledger_.mainBytes -= cost_.mainBytes;
    ledger_.poolBytes -= cost_.poolBytes;
  }

  [[nodiscard]] const Cost& cost() const { return cost_; }

 private:
  Ledger& ledger_;
  Cost cost_;
};

}  // namespace gangway::paging
