#pragma once

#include "formats/part.h"
#include "libpack/diff/scratch.h"

namespace gangway {

/// Keeps parts out of memory until the few that changed are wanted again.
class PartShelf {
 public:
  /// Grows with each part that is put.
  using Ticket = std::uint64_t;

  explicit PartShelf(const ScratchRoom& room) : bytes_(room) {}

  Ticket put(const Part& part);
  [[nodiscard]] Part get(Ticket ticket) const;

 private:
  ScratchBytes bytes_;
};

}  // namespace gangway
