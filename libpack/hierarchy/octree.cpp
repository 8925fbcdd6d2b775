#include "libpack/hierarchy/octree.h"

#include <tbb/task_arena.h>

namespace gangway::packing {
namespace {

/// A cell of the octree is split while it holds more than this. Objects count too, since clustering holds them all.
constexpr std::uint64_t kRegionTriangles = 1 << 21;
constexpr std::size_t kRegionObjects = 1 << 16;

/// A cube of the octree, in grid steps.
struct Cell {
  GridPoint min{-2 * Grid::kLimitSteps};
  std::int64_t side = 4 * Grid::kLimitSteps;
};

bool fitsRegion(const ObjectList& objects) {
  return objects.size() <= 1 || (objects.triangles() <= kRegionTriangles && objects.size() <= kRegionObjects);
}

struct OctreeBuilder {
  const RegionSource& regionOf;
  const NodeBuilder& nodes;

  /// The octree is loose: an object belongs to the cell of its centre, and stays out of cells smaller than itself.
  Orphans buildCell(ObjectList& objects, const Cell& cell) const {
    if (fitsRegion(objects) || cell.side == 1) return buildCrowd(objects);
    if (objects.longestSide() <= cell.side / 2) return buildHalves(objects, cell, 0);
    auto sides =
        objects.split([&](const SpooledObject& object) { return object.bounds.longestSide() > cell.side / 2; });
    return nodes.both([&] { return buildCrowd(sides.first); }, [&] { return buildHalves(sides.second, cell, 0); });
  }

  /// Halves `cell` along `axis` and the axes after it, so that its eight children are joined in pairs.
  Orphans buildHalves(ObjectList& objects, const Cell& cell, int axis) const {
    if (objects.size() == 0) return {};
    if (axis == 3) return buildCell(objects, {cell.min, cell.side / 2});
    Cell upper = cell;
    upper.min[axis] += cell.side / 2;
    if (objects.centres().max[axis] < upper.min[axis]) return buildHalves(objects, cell, axis + 1);
    if (objects.centres().min[axis] >= upper.min[axis]) return buildHalves(objects, upper, axis + 1);
    auto sides =
        objects.split([&](const SpooledObject& object) { return object.bounds.centre()[axis] < upper.min[axis]; });
    return nodes.both([&] { return buildHalves(sides.first, cell, axis + 1); },
                      [&] { return buildHalves(sides.second, upper, axis + 1); });
  }

  /// The objects of one cell, which are halved if even they are too many: by place, or by order if they share one.
  Orphans buildCrowd(ObjectList& objects) const {
    if (objects.size() == 0) return {};
    if (fitsRegion(objects)) {
      std::vector<SpooledObject> members;
      members.reserve(objects.size());
      objects.drain([&](const SpooledObject& object) { members.push_back(object); });
      return tbb::this_task_arena::isolate([&] { return regionOf(members); });
    }
    const GridBox centres = objects.centres();
    int axis = 0;
    while (centres.size()[axis] < centres.longestSide()) ++axis;
    const std::uint64_t half = objects.size() / 2;
    std::uint64_t seen = 0;
    auto sides = objects.split([&](const SpooledObject& object) {
      return centres.longestSide() == 0 ? seen++ < half : object.bounds.centre()[axis] <= centres.centre()[axis];
    });
    return nodes.both([&] { return buildCrowd(sides.first); }, [&] { return buildCrowd(sides.second); });
  }
};

}  // namespace

Orphans buildOctree(ObjectList objects, const RegionSource& regionOf, const NodeBuilder& nodes) {
  return OctreeBuilder{regionOf, nodes}.buildCell(objects, {});
}

}  // namespace gangway::packing
