#include "libbase/spill/spill_map.h"

#include <utility>

namespace gangway::inline base {

SpillMap::SpillMap(std::filesystem::path file, std::size_t budgetBytes)
    : file_(std::move(file)), budgetBytes_(budgetBytes), slots_(file_, budgetBytes) {
  grow(64);
}

std::uint64_t SpillMap::find(std::uint64_t hash) {
  for (std::uint64_t index = hash >> (64 - std::countr_zero(slots_.size()));;
       index = (index + 1) & (slots_.size() - 1)) {
    const Slot slot = slots_.at(index);
    if (slot.value == 0 || slot.hash == hash) return index;
  }
}

void SpillMap::grow(std::uint64_t size) {
  Slots old = std::exchange(slots_, Slots(file_, budgetBytes_));
  while (slots_.size() < size) slots_.append(Slot{});
  for (std::uint64_t index = 0; index < old.size(); ++index) {
    if (const Slot slot = old.at(index); slot.value > 0) slots_.edit(find(slot.hash)) = slot;
  }
}

std::uint64_t& SpillMap::claim(std::uint64_t hash) {
  if (used_ >= slots_.size() / 4 * 3) grow(2 * slots_.size());
  Slot& slot = slots_.edit(find(hash));
  used_ += slot.value == 0 ? 1 : 0;
  slot.hash = hash;
  return slot.value;
}

}  // namespace gangway::inline base
