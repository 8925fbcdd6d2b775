#include "libpack/hlod/fins.h"

#include <algorithm>
#include <map>

namespace gangway::packing {

void layFinsDown(CollapseBatch::Outcome& outcome, const Patch& patch, std::span<const glm::vec3> positions) {
  if (patch.cut.empty()) return;
  std::vector<PointTriple>& triangles = outcome.triangles;
  const auto isCut = [&](std::uint32_t point) { return patch.cut[point] != 0; };
  const auto areaOf = [&](const PointTriple& triangle) {
    return vectorArea(Triangulation{positions}.cornersOf(triangle));
  };

  // Each fin, under each of its edges as a neighbour has it.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::size_t> fins;
  std::vector<std::size_t> others;
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    const auto cutCorners = std::ranges::count_if(triangles[t], isCut);
    if (cutCorners == 2) others.push_back(t);
    for (std::size_t k = 0; cutCorners == 3 && k < 3; ++k) fins[{triangles[t][(k + 1) % 3], triangles[t][k]}] = t;
  }
  while (!fins.empty() && !others.empty()) {
    const std::size_t other = others.back();
    others.pop_back();
    PointTriple corners = triangles[other];
    std::rotate(corners.begin(), std::ranges::find_if_not(corners, isCut), corners.end());
    const auto [apex, from, to] = corners;
    const auto found = fins.find({from, to});
    if (found == fins.end()) continue;
    const std::size_t fin = found->second;
    const std::uint32_t tip = triangles[fin][0] ^ triangles[fin][1] ^ triangles[fin][2] ^ from ^ to;
    const PointTriple first{apex, from, tip};
    const PointTriple second{apex, tip, to};
    if (glm::dot(areaOf(first), areaOf(corners)) <= 0 || glm::dot(areaOf(second), areaOf(corners)) <= 0) continue;
    if (outcome.colours[fin] != outcome.colours[other]) continue;
    for (std::size_t k = 0; k < 3; ++k) fins.erase({triangles[fin][(k + 1) % 3], triangles[fin][k]});
    triangles[other] = first;
    triangles[fin] = second;
    others.insert(others.end(), {other, fin});
  }
}

}  // namespace gangway::packing
