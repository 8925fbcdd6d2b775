#include "libpack/mesh/cavities.h"

#include <algorithm>
#include <glm/matrix.hpp>

namespace gangway::packing {
namespace {

struct Solid {
  Patch* patch;
  bool turned;
  bool cavity = false;
};

/// Counts the faces that a ray along Z crosses. It starts off the grid, so that it meets no edge.
bool isInside(const GridPoint& point, const Patch& solid) {
  constexpr glm::dvec3 kOffGrid(0.0314159, 0.0271828, 0);
  bool inside = false;
  for (const Patch::Triangle& triangle : solid.triangles) {
    glm::dmat3 corners(0);
    for (int k = 0; k < 3; ++k) corners[k] = glm::dvec3(solid.points[triangle.points[k]] - point) - kOffGrid;
    const glm::dmat3 rows = glm::transpose(corners);
    const glm::dvec3 weights = glm::cross(rows[0], rows[1]);
    const bool over = weights.x != 0 && (weights.x > 0) == (weights.y > 0) && (weights.y > 0) == (weights.z > 0);
    if (over && (glm::dot(weights, rows[2]) > 0) == (weights.x > 0)) inside = !inside;
  }
  return inside;
}

/// Judged by the guest's outermost points.
bool liesWithin(const Patch& guest, const Patch& host) {
  for (int axis = 0; axis < 3; ++axis) {
    const auto [least, most] =
        std::ranges::minmax(guest.points, {}, [axis](const GridPoint& point) { return point[axis]; });
    if (!isInside(least, host) || !isInside(most, host)) return false;
  }
  return true;
}

void turnOver(Patch& patch) {
  for (Patch::Triangle& triangle : patch.triangles) {
    std::swap(triangle.points[1], triangle.points[2]);
    std::swap(triangle.normals[1], triangle.normals[2]);
    for (PackedNormal& normal : triangle.normals) normal = packNormal(-directionOf(normal));
  }
}

}  // namespace

void turnCavitiesInward(std::span<Patch> patches, const std::vector<bool>& turned) {
  std::vector<Solid> solids;
  for (std::size_t i = 0; i < patches.size(); ++i) {
    if (patches[i].kind == SurfaceKind::kSolid) solids.push_back({&patches[i], turned[i]});
  }
  if (std::ranges::adjacent_find(solids, std::not_equal_to{}, &Solid::turned) == solids.end()) return;

  // In a sweep along X, each solid comes after all that hold it, and the innermost of those comes last.
  std::ranges::stable_sort(solids, {}, [](const Solid& solid) { return solid.patch->solidBounds.min.x; });
  std::vector<std::pair<GridBox, const Solid*>> open;
  for (Solid& guest : solids) {
    const GridBox bounds = guest.patch->solidBounds;
    std::erase_if(open, [&](const auto& host) { return host.first.max.x < bounds.min.x; });
    const auto host = std::find_if(open.rbegin(), open.rend(), [&](const auto& each) {
      return each.first.contains(bounds.grown(1)) && liesWithin(*guest.patch, *each.second->patch);
    });
    guest.cavity = host != open.rend() && !host->second->cavity && host->second->turned != guest.turned;
    if (guest.cavity) {
      turnOver(*guest.patch);
      guest.patch->solidBounds = host->first;
    }
    open.emplace_back(bounds, &guest);
  }
}

}  // namespace gangway::packing
