#include "libpack/hierarchy/region.h"

#include "libpack/cluster/cluster.h"
#include "libpack/hierarchy/layers.h"
#include "libpack/hlod/simplify.h"
#include "libpack/mesh/patch_codec.h"

namespace gangway::packing {
namespace {

struct TreeBuilder {
  std::span<const SpooledObject> objects;
  const BuildOptions& options;
  const ObjectLoader& load;
  const NodeBuilder& nodes;
  /// The tips of the tree: the leaves, and each finished subtree by itself.
  std::vector<Cluster> tips;
  Layerings layerings = findLayers(objects, load);

  [[nodiscard]] Orphans buildTip(const Cluster& tip) const {
    std::vector<SpooledObject> members;
    for (const std::uint32_t member : tip) members.push_back(objects[member]);
    const Bytes bytes = load(members);
    ByteReader in(bytes);
    if (members[0].kind == SpooledObject::Kind::kSubtree) return nodes.adopt(decodeSubtree(in));
    Level leaf;
    for (const std::uint32_t member : tip) {
      std::uint32_t number = 0;
      for (ByteReader own(in.raw(objects[member].piece.sizeBytes)); !own.atEnd(); ++number) {
        const auto found = layerings.find({member, number});
        leaf.patches.push_back(leafPatchOf(decodePatch(own), found == layerings.end() ? Layering{} : found->second));
      }
    }
    return nodes.adopt({{}, std::move(leaf)});
  }

  [[nodiscard]] Orphans build(std::span<SplitItem> items) const {
    if (items.size() == 1) return buildTip(tips[items[0].index]);
    const std::size_t middle = options.clustering == Clustering::kMedian
                                   ? splitAtMedian(items)
                                   : splitBySurfaceArea(items, {.leastShare = 0.2F, .bySize = true});
    return nodes.both([&] { return build(items.first(middle)); }, [&] { return build(items.subspan(middle)); });
  }
};

}  // namespace

Region buildRegion(std::span<const SpooledObject> objects, const BuildOptions& options, const ObjectLoader& load,
                   const NodeBuilder& nodes) {
  const auto boundsOfObject = [&](std::uint32_t i) { return relativeTo(objects[i].bounds, objects[0].bounds.min); };
  TreeBuilder tree{objects, options, load, nodes};
  std::vector<SplitItem> loose;
  std::vector<std::uint32_t> looseObjects;
  for (std::uint32_t i = 0; i < objects.size(); ++i) {
    if (objects[i].kind == SpooledObject::Kind::kSubtree) {
      tree.tips.push_back({i});
      continue;
    }
    loose.push_back(
        {boundsOfObject(i), static_cast<float>(objects[i].triangles), static_cast<std::uint32_t>(loose.size())});
    looseObjects.push_back(i);
  }

  Clusters clusters = loose.empty() ? Clusters{} : cluster(loose, options);
  for (Cluster& members : clusters.leaves) {
    for (std::uint32_t& member : members) member = looseObjects[member];
    tree.tips.push_back(std::move(members));
  }

  std::vector<SplitItem> items;
  for (const Cluster& members : tree.tips) {
    SplitItem item{.weight = 0, .index = static_cast<std::uint32_t>(items.size())};
    for (const std::uint32_t member : members) {
      item.bounds.add(boundsOfObject(member));
      item.weight += static_cast<float>(objects[member].triangles);
    }
    items.push_back(item);
  }
  return {tree.build(items), clusters.beforeRepartition, clusters.leaves.size()};
}

}  // namespace gangway::packing
