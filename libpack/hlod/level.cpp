#include "libpack/hlod/level.h"

#include <algorithm>

namespace gangway::packing {

void Level::absorb(Level other) {
  std::ranges::move(other.patches, std::back_inserter(patches));
  errorSteps = std::max(errorSteps, other.errorSteps);
  merged = merged || other.merged;
  mixed = mixed || other.mixed;
  hollowed = hollowed || other.hollowed;
  whole = whole || other.whole;
}

std::size_t Level::triangles() const {
  std::size_t sum = 0;
  for (const LevelPatch& patch : patches) sum += patch.triangles.size();
  return sum;
}

GridBox Level::bounds() const {
  GridBox box;
  for (const LevelPatch& patch : patches) box.add(patch.bounds());
  return box;
}

}  // namespace gangway::packing
