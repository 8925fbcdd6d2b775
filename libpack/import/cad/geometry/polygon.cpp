#include "libpack/import/cad/geometry/polygon.h"

#include <algorithm>
#include <carve/triangulator.hpp>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>

namespace gangway::packing {
namespace {

using Point = carve::geom2d::P2;

/// A loop seen along its face's normal.
struct FlatLoop {
  Loop corners;
  std::vector<Point> points;
  double twiceArea = 0;

  void reverse() {
    std::ranges::reverse(corners);
    std::ranges::reverse(points);
    twiceArea = -twiceArea;
  }
};

double twiceAreaOf(const Point& a, const Point& b, const Point& c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

void dropRepeatedCorners(std::span<const glm::dvec3> positions, Loop& loop) {
  const auto coincide = [&](std::uint32_t a, std::uint32_t b) { return positions[a] == positions[b]; };
  loop.erase(std::unique(loop.begin(), loop.end(), coincide), loop.end());
  while (loop.size() > 1 && coincide(loop.front(), loop.back())) loop.pop_back();
}

/// Drops the coordinate along which `normal` is longest, which keeps straight edges exactly straight.
FlatLoop flatten(std::span<const glm::dvec3> positions, Loop loop, const glm::dvec3& origin, const glm::dvec3& normal) {
  const glm::dvec3 size = glm::abs(normal);
  const int along = size.x > size.y && size.x > size.z ? 0 : (size.y > size.z ? 1 : 2);
  const int u = (along + (normal[along] > 0 ? 1 : 2)) % 3;
  const int v = 3 - along - u;
  FlatLoop flat{.corners = std::move(loop)};
  for (const std::uint32_t corner : flat.corners) {
    const glm::dvec3 offset = positions[corner] - origin;
    flat.points.push_back(carve::geom::VECTOR(offset[u], offset[v]));
  }
  for (std::size_t i = 2; i < flat.points.size(); ++i) {
    flat.twiceArea += twiceAreaOf(flat.points[0], flat.points[i - 1], flat.points[i]);
  }
  return flat;
}

/// Decided by most corners, since a hole may touch its outline.
bool isInside(const FlatLoop& inner, const FlatLoop& outer) {
  int balance = 0;
  constexpr std::size_t kMostSamples = 8;
  const std::size_t step = std::max<std::size_t>(inner.points.size() / kMostSamples, 1);
  for (std::size_t i = 0; i < inner.points.size(); i += step) {
    const carve::PointClass place = carve::geom2d::pointInPoly(outer.points, inner.points[i]).iclass;
    balance += static_cast<int>(place == carve::POINT_IN) - static_cast<int>(place == carve::POINT_OUT);
  }
  return balance >= 0;
}

/// Each outline, anticlockwise, followed by its holes, clockwise. `loops` has the largest first.
std::vector<std::vector<FlatLoop>> sortIntoRegions(std::vector<FlatLoop> loops) {
  std::vector<std::vector<FlatLoop>> regions;
  for (FlatLoop& loop : loops) {
    const auto holdsLoop = [&](const FlatLoop& other) { return isInside(loop, other); };
    const auto region = std::ranges::find_if(regions, [&](const std::vector<FlatLoop>& candidate) {
      return holdsLoop(candidate.front()) && std::none_of(candidate.begin() + 1, candidate.end(), holdsLoop);
    });
    const bool isHole = region != regions.end();
    if ((loop.twiceArea > 0) == isHole) loop.reverse();
    (isHole ? *region : regions.emplace_back()).push_back(std::move(loop));
  }
  return regions;
}

bool isStrictlyConvex(const std::vector<Point>& points) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (twiceAreaOf(points[i], points[(i + 1) % points.size()], points[(i + 2) % points.size()]) <= 0) return false;
  }
  return true;
}

/// One outline that reaches each hole along a cut.
FlatLoop bridgeHoles(const std::vector<FlatLoop>& region) {
  if (region.size() == 1) return region.front();
  FlatLoop joined;
  std::vector<std::vector<Point>> outlines;
  for (const FlatLoop& loop : region) {
    outlines.push_back(loop.points);
    joined.twiceArea += loop.twiceArea;
  }
  for (const auto& [loop, corner] : carve::triangulate::incorporateHolesIntoPolygon(outlines)) {
    joined.corners.push_back(region[loop].corners[corner]);
    joined.points.push_back(region[loop].points[corner]);
  }
  return joined;
}

bool cover(const FlatLoop& outline, std::vector<std::uint32_t>& indices) {
  std::vector<carve::triangulate::tri_idx> triangles;
  if (outline.points.size() == 4 && isStrictlyConvex(outline.points)) {
    triangles = {{0, 1, 2}, {0, 2, 3}};
  } else {
    carve::triangulate::triangulate(outline.points, triangles);
  }
  double twiceCovered = 0;
  for (const carve::triangulate::tri_idx& triangle : triangles) {
    const auto& points = outline.points;
    twiceCovered += std::abs(twiceAreaOf(points[triangle.a], points[triangle.b], points[triangle.c]));
    indices.insert(indices.end(),
                   {outline.corners[triangle.a], outline.corners[triangle.b], outline.corners[triangle.c]});
  }
  // Rounded coordinates make real outlines cross themselves a little, which no one can see.
  constexpr double kAreaTolerance = 0.01;
  return std::abs(twiceCovered - outline.twiceArea) <= kAreaTolerance * outline.twiceArea;
}

}  // namespace

glm::dvec3 areaVector(std::span<const glm::dvec3> positions, const Loop& loop) {
  glm::dvec3 sum(0);
  for (std::size_t i = 2; i < loop.size(); ++i) {
    sum += glm::cross(positions[loop[i - 1]] - positions[loop[0]], positions[loop[i]] - positions[loop[0]]);
  }
  return sum;
}

bool addPolygon(Mesh& mesh, std::vector<Loop> loops) {
  for (Loop& loop : loops) dropRepeatedCorners(mesh.positions, loop);
  std::erase_if(loops, [](const Loop& loop) { return loop.size() < 3; });
  if (loops.empty()) return true;
  if (loops.size() == 1 && loops.front().size() == 3) {
    mesh.indices.insert(mesh.indices.end(), loops.front().begin(), loops.front().end());
    return true;
  }

  const auto twiceArea = [&](const Loop& loop) { return glm::length(areaVector(mesh.positions, loop)); };
  if (!std::ranges::all_of(loops, [&](const Loop& loop) { return std::isfinite(twiceArea(loop)); })) return false;
  std::ranges::stable_sort(loops, std::greater(), twiceArea);
  const glm::dvec3 normal = areaVector(mesh.positions, loops.front());
  const glm::dvec3 origin = mesh.positions[loops.front().front()];
  std::vector<FlatLoop> flat;
  flat.reserve(loops.size());
  for (Loop& loop : loops) flat.push_back(flatten(mesh.positions, std::move(loop), origin, normal));
  std::erase_if(flat, [](const FlatLoop& loop) { return loop.twiceArea == 0; });

  std::vector<std::uint32_t> indices;
  try {
    for (const std::vector<FlatLoop>& region : sortIntoRegions(std::move(flat))) {
      // A square tenth of a millimetre: a face so small is a sliver whose corners rounding has shuffled.
      constexpr double kNegligibleSquareMetres = 1e-8;
      if (!cover(bridgeHoles(region), indices) && region.front().twiceArea > 2 * kNegligibleSquareMetres) return false;
    }
  } catch (const carve::exception&) {
    return false;
  }
  mesh.indices.insert(mesh.indices.end(), indices.begin(), indices.end());
  return true;
}

}  // namespace gangway::packing
