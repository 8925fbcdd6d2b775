#include "libpack/hierarchy/hierarchy.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>

#include "libpack/cluster/cluster.h"
#include "libpack/hierarchy/node_builder.h"

namespace gangway {
namespace {

/// A cell of the octree is split while it holds more than this. Objects count too, since clustering holds them all.
constexpr std::uint64_t kRegionTriangles = 1 << 21;
constexpr std::size_t kRegionObjects = 1 << 16;

using Objects = std::span<ObjectRecord>;

/// A cube of the world-anchored octree, in grid steps.
struct Cell {
  GridPoint min{-2 * Grid::kLimitSteps};
  std::int64_t side = 4 * Grid::kLimitSteps;
};

std::size_t moveToFront(Objects objects, const std::function<bool(const ObjectRecord&)>& wanted) {
  return static_cast<std::size_t>(std::stable_partition(objects.begin(), objects.end(), wanted) - objects.begin());
}

class HierarchyBuilder {
 public:
  HierarchyBuilder(const BuildOptions& options, const LeafLoader& load, ChunkSpill& spill)
      : options_(options), load_(load), nodes_(Grid(options.toleranceMetres), options.clusterTriangles, spill) {}

  Hierarchy build(Objects objects) {
    if (objects.empty()) return {};
    const NodesLink root = nodes_.root(buildCell(objects, {}));
    return {root, clusters_, leaves_, nodes_.nodes(), nodes_.triangles()};
  }

 private:
  struct Region {
    Objects objects;
    std::vector<Cluster> leaves;
  };

  Orphans both(const std::function<Orphans()>& buildFirst, const std::function<Orphans()>& buildSecond) {
    Orphans first;
    Orphans second;
    tbb::parallel_invoke([&] { first = buildFirst(); }, [&] { second = buildSecond(); });
    return nodes_.join(std::move(first), std::move(second));
  }

  /// The octree is loose: an object belongs to the cell of its centre, and stays out of cells smaller than itself.
  Orphans buildCell(Objects objects, const Cell& cell) {
    std::uint64_t triangles = 0;
    for (const ObjectRecord& object : objects) triangles += object.triangles;
    if ((triangles <= kRegionTriangles && objects.size() <= kRegionObjects) || cell.side == 1) {
      return buildRegion(objects);
    }
    const std::size_t large =
        moveToFront(objects, [&](const ObjectRecord& object) { return object.bounds.longestSide() > cell.side / 2; });
    if (large == 0) return buildHalves(objects, cell, 0);
    return both([&] { return buildRegion(objects.first(large)); },
                [&] { return buildHalves(objects.subspan(large), cell, 0); });
  }

  /// Halves `cell` along `axis` and the axes after it, so that its eight children are joined in pairs.
  Orphans buildHalves(Objects objects, const Cell& cell, int axis) {
    if (objects.empty()) return {};
    if (axis == 3) return buildCell(objects, {cell.min, cell.side / 2});
    Cell upper = cell;
    upper.min[axis] += cell.side / 2;
    const std::size_t below = moveToFront(
        objects, [&](const ObjectRecord& object) { return object.bounds.centre()[axis] < upper.min[axis]; });
    if (below == 0 || below == objects.size()) return buildHalves(objects, below == 0 ? upper : cell, axis + 1);
    return both([&] { return buildHalves(objects.first(below), cell, axis + 1); },
                [&] { return buildHalves(objects.subspan(below), upper, axis + 1); });
  }

  Orphans buildRegion(Objects objects) {
    std::vector<SplitItem> items;
    for (const ObjectRecord& object : objects) {
      items.push_back({relativeTo(object.bounds, objects[0].bounds.min), static_cast<float>(object.triangles),
                       static_cast<std::uint32_t>(items.size())});
    }
    Clusters clusters = cluster(items, options_);
    clusters_ += clusters.beforeRepartition;
    leaves_ += clusters.leaves.size();

    std::vector<SplitItem> leaves;
    for (const Cluster& members : clusters.leaves) {
      SplitItem leaf{.weight = 0, .index = static_cast<std::uint32_t>(leaves.size())};
      for (const std::uint32_t member : members) {
        leaf.bounds.add(items[member].bounds);
        leaf.weight += items[member].weight;
      }
      leaves.push_back(leaf);
    }
    return buildTree({objects, std::move(clusters.leaves)}, leaves);
  }

  Orphans buildTree(const Region& region, std::span<SplitItem> leaves) {
    if (leaves.size() == 1) {
      std::vector<ObjectRecord> members;
      for (const std::uint32_t member : region.leaves[leaves[0].index]) members.push_back(region.objects[member]);
      return nodes_.leaf(load_(members));
    }
    const std::size_t middle = options_.clustering == Clustering::kMedian
                                   ? splitAtMedian(leaves)
                                   : splitBySurfaceArea(leaves, {.leastShare = 0.2F, .bySize = true});
    return both([&] { return buildTree(region, leaves.first(middle)); },
                [&] { return buildTree(region, leaves.subspan(middle)); });
  }

  const BuildOptions& options_;
  const LeafLoader& load_;
  NodeBuilder nodes_;
  std::atomic<std::uint64_t> clusters_ = 0;
  std::atomic<std::uint64_t> leaves_ = 0;
};

}  // namespace

Hierarchy buildHierarchy(std::span<ObjectRecord> objects, const BuildOptions& options, const LeafLoader& load,
                         ChunkSpill& spill) {
  return HierarchyBuilder(options, load, spill).build(objects);
}

}  // namespace gangway
