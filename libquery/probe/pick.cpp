#include "libquery/probe/pick.h"

#include <map>

namespace gangway::query {
namespace {

/// Lets no line slip between two triangles that share an edge.
constexpr double kEdgeSlack = 1e-9;
constexpr double kBoxSlackMetres = 1e-6;

/// Calls `found(t, corners, paint)` for touchable triangles that cross `stretch` of a line, which it may shorten.
template <class Found>
void trace(NodeCache& nodes, const Review& review, const glm::dvec3& origin, const glm::dvec3& direction,
           const Stretch& stretch, bool solidsOnly, const std::stop_token& stop, const Found& found) {
  const auto meets = [&](const Box& box) { return within(stretch, origin, direction, box.grown(kBoxSlackMetres)); };
  const auto rank = [&](const Node& node, const Box& bounds) {
    const Stretch inside = meets(bounds);
    return !inside.empty() && review.mayTouch(node, bounds) ? std::optional(inside.first) : std::nullopt;
  };
  const auto take = [&](const Node& node, const NodeCache::Address& /*address*/) {
    for (const Meshlet& meshlet : node.geometry.meshlets) {
      if (solidsOnly && meshlet.kind != SurfaceKind::kSolid) continue;
      if (meets(meshletBounds(node.geometry, meshlet)).empty()) continue;
      forEachTriangle(
          node.geometry, meshlet, [&](const Paint& paint) { return touchable(review, paint); },
          [&](const WorldCorners& corners, const Paint& paint) {
            const std::optional<double> t = crossing(origin, direction, corners, solidsOnly ? 0 : kEdgeSlack);
            if (t && *t >= stretch.first && *t <= stretch.last) found(*t, corners, paint);
          });
    }
  };
  nodes.walk({rank, take}, stop);
}

/// The innermost shown solid around a point: a line out of the model leaves it more often than it enters it.
std::optional<Paint> solidAround(NodeCache& nodes, const Review& review, const glm::dvec3& point,
                                 const std::stop_token& stop) {
  const Box& model = nodes.store().manifest().bounds;
  if (!model.contains(point)) return std::nullopt;
  // The shortest way out, but askew, so as to miss the edges of things that follow the axes.
  const glm::dvec3 gaps = glm::min(model.max - point, point - model.min);
  const int axis = gaps.z <= std::min(gaps.x, gaps.y) ? 2 : gaps.x <= gaps.y ? 0 : 1;
  glm::dvec3 direction(0.0317415, 0.0529171, 0.0411357);
  direction[axis] = point[axis] > model.centre()[axis] ? 1 : -1;

  struct Winding {
    Paint paint;
    int exits = 0;
    double firstExit = HUGE_VAL;
  };
  std::map<PartId, Winding> windings;
  trace(nodes, review.withSections({}), point, direction, {0, HUGE_VAL}, true, stop,
        [&](double t, const WorldCorners& corners, const Paint& paint) {
          Winding& winding = windings.try_emplace(paint.part, Winding{paint}).first->second;
          const bool exit = glm::dot(normalOf(corners), direction) > 0;
          winding.exits += exit ? 1 : -1;
          if (exit) winding.firstExit = std::min(winding.firstExit, t);
        });
  const Winding* inner = nullptr;
  for (const auto& [part, winding] : windings) {
    if (winding.exits > 0 && (inner == nullptr || winding.firstExit < inner->firstExit)) inner = &winding;
  }
  return inner == nullptr ? std::nullopt : std::optional(inner->paint);
}

glm::dvec3 normalOfSectionAt(const Review& review, const glm::dvec3& point) {
  const auto height = [&](const glm::dvec4& plane) { return glm::dot(glm::dvec3(plane), point) - plane.w; };
  return {std::ranges::max(review.sections(), {}, height)};
}

}  // namespace

std::optional<Hit> pick(NodeCache& nodes, const Review& review, const Sight& sight, const std::stop_token& stop,
                        double reachMetres) {
  Stretch kept = within({0, reachMetres}, sight.origin, sight.direction, review.sections());
  if (kept.empty()) return std::nullopt;
  if (kept.first > 0) {
    const glm::dvec3 point = sight.origin + sight.direction * kept.first;
    if (const std::optional<Paint> solid = solidAround(nodes, review, point, stop)) {
      return Hit{point, normalOfSectionAt(review, point), solid->part, solid->source, Hit::On::kCap};
    }
  }
  std::optional<Hit> hit;
  trace(nodes, review, sight.origin, sight.direction, kept, false, stop,
        [&](double t, const WorldCorners& corners, const Paint& paint) {
          kept.last = t;
          const glm::dvec3 normal = glm::normalize(normalOf(corners));
          hit = Hit{sight.origin + sight.direction * t, glm::dot(normal, sight.direction) > 0 ? -normal : normal,
                    paint.part, paint.source};
        });
  return hit;
}

}  // namespace gangway::query
