#pragma once

#include "formats/store/part.h"
#include "libbase/spill/scratch_file.h"
#include "libquery/diff/scratch_room.h"

namespace gangway::query {

/// Keeps parts out of memory until the few that changed are wanted again.
class PartShelf {
 public:
  /// Grows with each part that is put.
  using Ticket = std::uint64_t;

  explicit PartShelf(const ScratchRoom& room) : bytes_(room.stem, room.memoryBytes) {}

  Ticket put(const Part& part);
  [[nodiscard]] Part get(Ticket ticket) const;

 private:
  ScratchFile bytes_;
};

}  // namespace gangway::query
