#include "libpack/hlod/tiles.h"

#include <algorithm>

#include "libpack/hlod/box_fit.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kMostTileTriangles = 12;
/// What is wider than this many errors each way of its middle could not become a strand anyway.
constexpr float kMostTileErrors = 2;
/// A tile's surface goes on beyond its edges by this share of its half-width. It may curve away by the second.
constexpr float kGoesOnShare = 0.5F;
constexpr float kCurveShare = 0.2F;

}  // namespace

void markTiles(Level& level, float errorSteps) {
  std::vector<Corners> corners;
  std::vector<std::pair<LevelPatch*, std::size_t>> plain;
  for (LevelPatch& patch : level.patches) {
    patch.tile = false;
    if (patch.kind == SurfaceKind::kTransparent || patch.triangles.size() > kMostTileTriangles) continue;
    plain.emplace_back(&patch, corners.size());
    for (const Patch::Triangle& triangle : patch.triangles) {
      for (glm::vec3& corner : corners.emplace_back(patch.cornersOf(triangle, level.patches[0].points[0])))
        corner /= errorSteps;
    }
  }
  if (plain.size() < 2) return;
  const TriangleSet surfaces(corners);
  for (const auto& [patch, first] : plain) {
    // Loose triangles are too many for boxes, and what has been collapsed no longer fits its neighbours.
    if (patch->triangles.size() == 1 || (patch->fullArea > 0 && patch->errorSteps > 0)) continue;
    const OrientedBox box = boxAround(std::span(corners).subspan(first, patch->triangles.size()));
    if (!(box.halfSize.y <= kMostTileErrors)) continue;
    const float reach = kCurveShare * box.halfSize.y;
    const auto goesOn = [&, hint = static_cast<std::uint32_t>(first)](int axis, float side) {
      const glm::vec3 beyond =
          box.centre + side * (box.halfSize[axis] + kGoesOnShare * box.halfSize.y) * box.axes[axis];
      return surfaces.nearest(beyond + box.halfSize.z * box.axes[2], reach, hint).distance <= reach;
    };
    // A plank may end at the node's border both ways, but a tile in a corner still has a neighbour along each axis.
    const int across = (goesOn(1, -1) ? 1 : 0) + (goesOn(1, 1) ? 1 : 0);
    patch->tile = across == 2 || (across == 1 && (goesOn(0, -1) || goesOn(0, 1)));
  }
}

}  // namespace gangway::packing
