#include "libbase/polygon/loop.h"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <map>

namespace gangway {

glm::dvec3 areaVector(std::span<const glm::dvec3> positions, const Loop& loop) {
  glm::dvec3 sum(0);
  for (std::size_t i = 2; i < loop.size(); ++i) {
    sum += glm::cross(positions[loop[i - 1]] - positions[loop[0]], positions[loop[i]] - positions[loop[0]]);
  }
  return sum;
}

glm::dvec2 seenAlong(const glm::dvec3& normal, const glm::dvec3& point) {
  const glm::dvec3 size = glm::abs(normal);
  const int along = size.x >= size.y && size.x >= size.z ? 0 : (size.y >= size.z ? 1 : 2);
  return {point[(along + 1) % 3], normal[along] > 0 ? point[(along + 2) % 3] : -point[(along + 2) % 3]};
}

std::vector<Loop> outlineOf(std::span<const Loop> faces) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> balance;
  for (const Loop& face : faces) {
    for (std::size_t i = 0; i < face.size(); ++i) {
      const std::uint32_t next = face[(i + 1) % face.size()];
      ++balance[{face[i], next}];
      --balance[{next, face[i]}];
    }
  }
  std::multimap<std::uint32_t, std::uint32_t> onward;
  for (const auto& [edge, count] : balance) {
    for (int i = 0; i < count; ++i) onward.insert(edge);
  }
  std::vector<Loop> loops;
  while (!onward.empty()) {
    Loop& loop = loops.emplace_back();
    for (auto edge = onward.begin(); edge != onward.end();) {
      const auto [from, to] = *edge;
      onward.erase(edge);
      loop.push_back(from);
      edge = to == loop.front() ? onward.end() : onward.find(to);
    }
  }
  return loops;
}

}  // namespace gangway
