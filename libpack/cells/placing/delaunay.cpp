#include "libpack/cells/placing/delaunay.h"

#include <libqhull_r/qhull_ra.h>
#include <cstdio>
#include <memory>
#include <string>

namespace gangway::packing {

std::vector<std::array<std::size_t, 4>> delaunayOf(std::span<const glm::dvec3> points, int dimensions) {
  const auto corners = static_cast<std::size_t>(dimensions) + 1;
  if (points.size() < corners) return {};
  // Qhull needs one more than a single simplex has.
  if (points.size() == corners) return {{0, 1, 2, dimensions == 3 ? 3U : 0U}};
  std::vector<coordT> coordinates;
  for (const glm::dvec3& point : points) {
    for (int axis = 0; axis < dimensions; ++axis) coordinates.push_back(point[axis] - points[0][axis]);
  }

  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> silence(std::fopen("/dev/null", "w"), close);
  const auto release = [](qhT* state) {
    const std::unique_ptr<qhT> owned(state);
    int leftBlocks = 0;
    int leftBytes = 0;
    qh_freeqhull(state, False);
    qh_memfreeshort(state, &leftBlocks, &leftBytes);
  };
  const std::unique_ptr<qhT, decltype(release)> state(new qhT, release);
  qhT* qh = state.get();
  qh_zero(qh, silence.get());
  // The points are joggled, so that those of a regular grid give simplices too.
  std::string options = "qhull d Qbb QJ";
  std::vector<std::array<std::size_t, 4>> simplices;
  if (qh_new_qhull(qh, dimensions, static_cast<int>(points.size()), coordinates.data(), False, options.data(), nullptr,
                   silence.get()) != 0)
    return simplices;
  for (const facetT* facet = qh->facet_list; facet != nullptr && facet->next != nullptr; facet = facet->next) {
    if (facet->upperdelaunay) continue;
    std::array<std::size_t, 4>& simplex = simplices.emplace_back();
    const auto* const* vertices = SETaddr_(facet->vertices, const vertexT);
    for (std::size_t i = 0; i < corners; ++i) simplex[i] = static_cast<std::size_t>(qh_pointid(qh, vertices[i]->point));
  }
  return simplices;
}

}  // namespace gangway::packing
