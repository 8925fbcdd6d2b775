#include "tests/support/leaves.h"

#include <algorithm>
#include <cmath>

namespace gangway {
namespace {

void addTriangles(const Geometry& geometry, double stepMetres, std::vector<LeafTriangle>& into) {
  auto run = geometry.runs.begin();
  for (const Meshlet& meshlet : geometry.meshlets) {
    for (std::uint32_t i = meshlet.firstTriangle; i < meshlet.firstTriangle + meshlet.triangleCount; ++i) {
      while (run->endTriangle <= i) ++run;
      const Paint& paint = geometry.paints[run->paint];
      LeafTriangle triangle{paint.part, paint.colour};
      std::ranges::transform(geometry.cornersOf(meshlet, geometry.triangles[i]), triangle.corners.begin(),
                             [&](glm::dvec3 corner) {
                               corner = glm::round(corner / stepMetres) * stepMetres;
                               return std::array{corner.x, corner.y, corner.z};
                             });
      std::ranges::sort(triangle.corners);
      into.push_back(triangle);
    }
  }
}

}  // namespace

std::vector<LeafTriangle> leafTriangles(const Store& store, double stepMetres) {
  std::vector<LeafTriangle> triangles;
  for (std::vector<NodesLink> open{store.manifest().root.value_or(NodesLink{})}; !open.empty();) {
    const std::vector<Node> nodes = store.readNodes(open.back());
    open.pop_back();
    for (const Node& node : nodes)
      node.children ? open.push_back(*node.children) : addTriangles(node.geometry, stepMetres, triangles);
  }
  std::sort(triangles.begin(), triangles.end());
  return triangles;
}

}  // namespace gangway
