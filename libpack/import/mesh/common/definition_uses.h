#pragma once

#include <algorithm>
#include <cstdint>

#include "libpack/import/mesh/common/limits.h"
#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing {

/// What is known of one definition in a tree whose branches may be shared, from a walk made before anything is placed.
class DefinitionUses {
 public:
  /// Counts one more use, at the given depth. `visitBelow(include)` calls `visit` on each child and passes the result
  /// to `include`, then returns what the definition adds by itself. It runs for the first two uses only: after the
  /// second, all below is known to be shared. Throws BadContent for a loop, and past the limits.
  template <class VisitBelow>
  const DefinitionUses& visit(int depth, VisitBelow visitBelow) {
    if (open_) throw BadContent("it is its own ancestor");
    checkNesting(depth + height_);
    if (isShared()) return *this;
    ++uses_;
    open_ = true;
    expansion_ = {.placements = 1};
    const Expansion own = visitBelow([this](const DefinitionUses& child) {
      expansion_.add(child.expansion_);
      height_ = std::max(height_, child.height_ + 1);
    });
    expansion_.add(own);
    open_ = false;
    return *this;
  }

  [[nodiscard]] bool isShared() const { return uses_ > 1; }
  [[nodiscard]] const Expansion& expansion() const { return expansion_; }

 private:
  Expansion expansion_;
  int height_ = 0;
  std::uint8_t uses_ = 0;
  bool open_ = false;
};

}  // namespace gangway::packing
