#pragma once

#include "libbase/spill/spill_table.h"

namespace gangway::inline base {

/// Gives each of any number of hashes a value, which starts as 0, in bounded memory.
class SpillMap {
 public:
  /// `file` is created if it is needed. It holds at most twice `budgetBytes`.
  SpillMap(std::filesystem::path file, std::size_t budgetBytes);

  [[nodiscard]] std::uint64_t valueOf(std::uint64_t hash) { return slots_.at(find(hash)).value; }
  /// `value` is not 0.
  void set(std::uint64_t hash, std::uint64_t value) { claim(hash) = value; }
  /// Adds one, and returns the value from before.
  std::uint64_t count(std::uint64_t hash) { return claim(hash)++; }

 private:
  struct Slot {
    std::uint64_t hash = 0;
    std::uint64_t value = 0;
  };
  using Slots = SpillTable<Slot, 1024>;

  [[nodiscard]] std::uint64_t find(std::uint64_t hash);
  [[nodiscard]] std::uint64_t& claim(std::uint64_t hash);
  void grow(std::uint64_t size);

  std::filesystem::path file_;
  std::size_t budgetBytes_;
  /// Open addressing by a hash's highest bits, so that growing reads and writes in order.
  Slots slots_;
  std::uint64_t used_ = 0;
};

}  // namespace gangway::inline base
