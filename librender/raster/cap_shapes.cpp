#include "librender/raster/cap_shapes.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "libbase/geometry/box.h"
#include "libbase/polygon/sweep.h"

namespace gangway::render::raster {
namespace {

struct Loop {
  std::vector<glm::dvec2> points;
  Colour colour;
  Box bounds;
  /// Positive if it runs anticlockwise.
  double area = 0;
};

double cross(const glm::dvec2& a, const glm::dvec2& b) { return a.x * b.y - a.y * b.x; }

void measure(Loop& loop) {
  const std::vector<glm::dvec2>& points = loop.points;
  for (const glm::dvec2& point : points) loop.bounds.add(glm::dvec3(point, 0));
  for (std::size_t i = 2; i < points.size(); ++i)
    loop.area += cross(points[i - 1] - points[0], points[i] - points[0]) / 2;
}

/// Triangles that share an edge cross the plane at the very same point, so ends are matched exactly.
std::vector<Loop> loopsOf(std::span<const CapEdge> unsorted) {
  const auto keyAt = [](const CapEdge& edge, const glm::dvec2& point) {
    return std::tuple(edge.solid, point.x, point.y);
  };
  const auto startOf = [&](const CapEdge& edge) { return keyAt(edge, edge.from); };
  std::vector<CapEdge> edges(unsorted.begin(), unsorted.end());
  std::ranges::stable_sort(edges, {}, startOf);
  const std::size_t none = edges.size();
  std::vector<std::size_t> next(edges.size(), none);
  std::vector<bool> follows(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto end = keyAt(edges[i], edges[i].to);
    auto at = static_cast<std::size_t>(std::ranges::lower_bound(edges, end, {}, startOf) - edges.begin());
    while (at < none && follows[at] && startOf(edges[at]) == end) ++at;
    if (at == none || startOf(edges[at]) != end) continue;
    next[i] = at;
    follows[at] = true;
  }

  std::vector<Loop> loops;
  std::vector<bool> used(edges.size());
  // Open chains are taken first, from their heads. A solid's is open where the rest of it is out of view.
  for (const bool open : {true, false}) {
    for (std::size_t first = 0; first < edges.size(); ++first) {
      if (used[first] || (open && follows[first])) continue;
      Loop loop{.colour = edges[first].colour};
      for (std::size_t at = first; at != none && !used[at]; at = next[at]) {
        used[at] = true;
        loop.points.push_back(edges[at].from);
        if (next[at] == none) loop.points.push_back(edges[at].to);
      }
      measure(loop);
      if (edges[first].solid ? loop.area != 0 : !open && loop.area < 0) loops.push_back(std::move(loop));
    }
  }
  return loops;
}

/// True if no triangle of a fan from its first point is turned over by more than rounding.
bool fanFits(const Loop& loop) {
  const std::vector<glm::dvec2>& points = loop.points;
  for (std::size_t i = 2; i < points.size(); ++i) {
    if (cross(points[i - 1] - points[0], points[i] - points[0]) < -1e-9 * loop.area) return false;
  }
  return true;
}

/// Three corners for each triangle.
std::vector<glm::dvec2> fillLoops(std::span<const Loop* const> loops) {
  const glm::dvec2 origin = loops[0]->points[0];
  std::vector<glm::dvec2> points;
  std::vector<std::size_t> loopEnds;
  for (const Loop* loop : loops) {
    for (const glm::dvec2& point : loop->points) points.push_back(point - origin);
    loopEnds.push_back(points.size());
  }
  std::vector<glm::dvec2> corners;
  for (const std::uint32_t corner : sweepLoops(points, loopEnds, {}).value_or(std::vector<std::uint32_t>()))
    corners.push_back(points[corner] + origin);
  return corners;
}

}  // namespace

std::vector<CapShape> fillCaps(std::span<const CapEdge> edges) {
  const std::vector<Loop> loops = loopsOf(edges);
  std::vector<const Loop*> holes;
  for (const Loop& loop : loops) {
    if (loop.area < 0) holes.push_back(&loop);
  }
  const auto leftOf = [](const Loop* loop) { return loop->bounds.min.x; };
  std::ranges::stable_sort(holes, {}, leftOf);

  std::vector<CapShape> shapes;
  for (const Loop& loop : loops) {
    if (loop.area < 0) continue;
    std::vector<const Loop*> contours{&loop};
    for (auto hole = std::ranges::lower_bound(holes, leftOf(&loop), {}, leftOf);
         hole != holes.end() && leftOf(*hole) <= loop.bounds.max.x; ++hole) {
      if (loop.bounds.contains((*hole)->bounds)) contours.push_back(*hole);
    }
    CapShape& shape = shapes.emplace_back(CapShape{.colour = loop.colour, .area = loop.area});
    if (contours.size() > 1 || !fanFits(loop)) {
      shape.corners = fillLoops(contours);
      continue;
    }
    for (std::size_t i = 2; i < loop.points.size(); ++i) {
      shape.corners.insert(shape.corners.end(), {loop.points[0], loop.points[i - 1], loop.points[i]});
    }
  }
  return shapes;
}

}  // namespace gangway::render::raster
