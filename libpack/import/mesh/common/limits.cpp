#include "libpack/import/mesh/common/limits.h"

#include <fmt/core.h>

#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing {
namespace {

void addWithin(std::uint64_t& total, std::uint64_t each, std::uint64_t copies, std::uint64_t limit, const char* noun) {
  if (each != 0 && copies > (limit - total) / each) {
    throw BadContent(fmt::format("it expands to more than the limit of {} {}", limit, noun),
                     "export the model as several files");
  }
  total += each * copies;
}

}  // namespace

void Expansion::add(const Expansion& other, std::uint64_t copies) {
  addWithin(placements, other.placements, copies, kMaxPlacements, "placements");
  addWithin(triangles, other.triangles, copies, kMaxTriangles, "triangles");
}

void checkNesting(int depth) {
  if (depth <= kMaxNesting) return;
  throw BadContent(fmt::format("it is nested deeper than the limit of {} levels", kMaxNesting),
                   "export it with a flatter tree");
}

}  // namespace gangway::packing
