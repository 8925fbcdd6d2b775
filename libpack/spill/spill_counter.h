#pragma once

#include "libpack/spill/spill_table.h"

namespace gangway {

/// Counts how often each of any number of hashes has come, in bounded memory.
class SpillCounter {
 public:
  /// `file` is created if it is needed. It holds at most twice `budgetBytes`.
  SpillCounter(std::filesystem::path file, std::size_t budgetBytes);

  /// Counts `hash` once more, and returns how often it came before.
  std::uint64_t add(std::uint64_t hash);
  [[nodiscard]] std::uint64_t countOf(std::uint64_t hash) { return slots_.at(find(hash)).count; }

 private:
  struct Slot {
    std::uint64_t hash = 0;
    std::uint64_t count = 0;
  };
  using Slots = SpillTable<Slot, 1024>;

  [[nodiscard]] std::uint64_t find(std::uint64_t hash);
  void grow(std::uint64_t size);

  std::filesystem::path file_;
  std::size_t budgetBytes_;
  /// Open addressing by a hash's highest bits, so that growing reads and writes in order.
  Slots slots_;
  std::uint64_t used_ = 0;
};

}  // namespace gangway
