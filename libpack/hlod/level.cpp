#include "libpack/hlod/level.h"

#include <algorithm>

#include "formats/store/strand.h"

namespace gangway::packing {

void Level::add(const LevelStrand& strand) {
  strands.push_back(strand);
  errorSteps = std::max(errorSteps, strand.errorSteps);
}

void Level::absorb(Level other) {
  strands.insert(strands.end(), other.strands.begin(), other.strands.end());
  std::ranges::move(other.patches, std::back_inserter(patches));
  errorSteps = std::max(errorSteps, other.errorSteps);
  merged = merged || other.merged;
  mixed = mixed || other.mixed;
  hollowed = hollowed || other.hollowed;
  whole = whole || other.whole;
}

std::size_t Level::triangles() const {
  std::size_t sum = kStrandTriangles * strands.size();
  for (const LevelPatch& patch : patches) sum += patch.triangles.size();
  return sum;
}

GridBox Level::bounds() const {
  GridBox box;
  for (const LevelPatch& patch : patches) box.add(patch.bounds());
  for (const LevelStrand& strand : strands) box.add(strand.bounds());
  return box;
}

}  // namespace gangway::packing
