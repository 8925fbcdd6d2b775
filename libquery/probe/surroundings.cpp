#include "libquery/probe/surroundings.h"

#include "libquery/probe/cut_triangle.h"

namespace gangway::query {
namespace {

/// The height of the first floor straight below `from`. A stray part far beneath the model is no place to fall to.
double floorBelow(NodeCache& nodes, const Review& review, const glm::dvec3& from, const std::stop_token& stop) {
  constexpr int kMostSteepFaces = 8;
  constexpr double kPastMetres = 1e-3;
  const double bottomMetres = nodes.store().manifest().bulkBounds().min.z - kPastMetres;
  Sight sight{from, {0, 0, -1}};
  for (int faces = 0; faces < kMostSteepFaces && sight.origin.z > bottomMetres; ++faces) {
    const std::optional<Hit> hit = pick(nodes, review, sight, stop, sight.origin.z - bottomMetres);
    if (!hit) break;
    if (hit->on != Hit::On::kCap && isFloor(hit->normal)) return hit->point.z;
    sight.origin.z = hit->point.z - kPastMetres;
  }
  return HUGE_VAL;
}

}  // namespace

Surroundings gatherSurroundings(NodeCache& nodes, const Review& review, const Box& bounds,
                                const std::stop_token& stop) {
  Surroundings around{bounds, floorBelow(nodes, review, {glm::dvec2(bounds.centre()), bounds.min.z}, stop)};
  Box batch;
  const auto add = [&](const WorldCorners& corners, const Paint& /*paint*/) {
    if (!boundsOf(corners).overlaps(bounds)) return;
    CutTriangle kept(corners);
    for (const glm::dvec4& plane : review.sections()) kept.cut(plane);
    const std::span<const glm::dvec3> points = kept.points();
    for (std::size_t i = 2; i < points.size(); ++i) {
      around.triangles.push_back({points[0], points[i - 1], points[i]});
      batch.add(boundsOf(around.triangles.back()));
    }
  };
  const auto rank = [&](const Node& node, const Box& own) {
    return own.overlaps(bounds) && review.mayTouch(node, own) ? std::optional(0.0) : std::nullopt;
  };
  const auto take = [&](const Node& node, const NodeCache::Address& /*address*/) {
    for (const Meshlet& meshlet : node.geometry.meshlets) {
      if (!meshletBounds(node.geometry, meshlet).overlaps(bounds)) continue;
      batch = {};
      forEachTriangle(
          node.geometry, meshlet, [&](const Paint& paint) { return touchable(review, paint); }, add);
      if (!batch.empty()) around.batches.push_back({batch, around.triangles.size()});
    }
  };
  // A hollowed node lacks what it encloses, such as the floor inside a tank.
  const auto suffices = [&](const Node& node, const Box& own) {
    return !node.hollowed && review.hiding(node, own) != Review::Verdict::kEntangled;
  };
  nodes.walk({rank, take, suffices}, stop);
  return around;
}

}  // namespace gangway::query
