#include "libpack/merge/respool.h"

#include <algorithm>
#include <map>

#include "libpack/merge/node_patches.h"

namespace gangway::packing {
namespace {

/// A node of another store.
struct Neighbour {
  const Store* store;
  GridBox bounds;
  /// Absent if there is no more to learn of where it lies.
  std::optional<NodesLink> children;
};

/// Adds the nodes at or below `neighbour` that reach into `bounds`, and are no longer than it or cannot be opened.
void addOverlapping(const Neighbour& neighbour, const GridBox& bounds, std::vector<Neighbour>& into) {
  if (!neighbour.bounds.overlaps(bounds)) return;
  if (!neighbour.children || neighbour.children->placement || neighbour.bounds.longestSide() <= bounds.longestSide()) {
    return into.push_back(neighbour);
  }
  for (const NodeHeader& child : neighbour.store->readHeaders(*neighbour.children)) {
    addOverlapping({neighbour.store, child.bounds, child.children}, bounds, into);
  }
}

class Respooler {
 public:
  Respooler(const RespoolRequest& request, const std::filesystem::path& spool,
            const std::function<void(std::uint64_t)>& onRead)
      : request_(request), store_(request.store), onRead_(onRead), spool_(spool) {
    if (request.only != nullptr) only_ = sourceIdOf(request.only->name);
  }

  std::uint64_t run() {
    const Manifest& manifest = store_.manifest();
    for (const SourceRecord& source : only_ ? std::span(request_.only, 1) : manifest.sources) {
      for (const ChunkKey key : source.partPages) copy(key);
    }
    std::vector<Neighbour> neighbours;
    for (const Store* other : request_.neighbours) {
      const std::optional<NodesLink>& root = other->manifest().root;
      if (other == &store_ || !root) continue;
      for (const NodeHeader& node : other->readHeaders(*root))
        neighbours.push_back({other, node.bounds, node.children});
    }
    if (manifest.root) visit(*manifest.root, neighbours, true);

    Box bounds = only_ ? Box{} : manifest.bounds;
    if (only_) store_.forEachPart(*request_.only, [&](const Part& part) { bounds.add(part.bounds); });
    return spool_.finish(bounds);
  }

 private:
  /// The root and its only children are always rebuilt, since they were simplified as if nothing lay beside them.
  void visit(const NodesLink& link, std::span<const Neighbour> neighbours, bool atTop) {
    std::vector<GridNode> nodes;
    const ChunkExtent extent = store_.extentOf(link.key);
    store_.decode(extent, ChunkType::kNodes,
                  [&](const Bytes& payload) { nodes = decodeGridNodes(payload, store_.grid()); });
    onRead_(extent.sizeBytes);
    atTop = atTop && nodes.size() == 1;
    for (const GridNode& node : nodes) {
      if (only_ && !std::ranges::binary_search(node.sources, *only_)) continue;
      if (!node.children) {
        addLeaf(node);
        continue;
      }
      const bool placed = node.children->placement.has_value();
      std::vector<Neighbour> near;
      for (const Neighbour& neighbour : placed ? neighbours.first(0) : neighbours)
        addOverlapping(neighbour, node.bounds, near);
      if (placed || (near.empty() && !atTop && !only_ && isWorthCopying(*node.children))) {
        EncodedObjects objects;
        addSubtree(subtreeOf(node, store_.grid()), copyBelow(*node.children), objects);
        spool_.add(objects);
      } else {
        visit(*node.children, near, atTop);
      }
    }
  }

  /// A parent of leaves alone is quick to rebuild, and its leaves may then join better neighbours.
  [[nodiscard]] bool isWorthCopying(const NodesLink& children) const {
    return std::ranges::any_of(store_.readHeaders(children),
                               [](const NodeHeader& child) { return child.children && !child.children->placement; });
  }

  void addLeaf(const GridNode& leaf) {
    std::map<PartId, std::vector<Patch>> parts;
    for (Patch& patch : patchesOf(leaf)) {
      if (!only_ || patch.source == *only_) parts[patch.part].push_back(std::move(patch));
    }
    EncodedObjects objects;
    for (auto& [part, patches] : parts) {
      for (const Object& object : partition(std::move(patches), request_.options.clusterTriangles, store_.grid())) {
        objects.add(object);
      }
    }
    spool_.add(objects);
  }

  void copy(ChunkKey key) {
    const Chunk chunk = store_.check(store_.extentOf(key));
    if (spool_.add(chunk)) onRead_(chunk.bytes.size());
  }

  /// Returns about how many triangles the leaves below hold.
  std::uint64_t copyBelow(const NodesLink& link) {
    if (const auto known = shapeTriangles_.find(link.key); known != shapeTriangles_.end()) return known->second;
    copy(link.key);
    const std::vector<NodeHeader> nodes = store_.readHeaders({link.key, link.size});
    std::uint64_t triangles = 0;
    for (const NodeHeader& node : nodes) {
      triangles += node.children ? copyBelow(*node.children) : link.size.triangles / nodes.size();
    }
    if (link.placement) shapeTriangles_[link.key] = triangles;
    return triangles;
  }

  const RespoolRequest& request_;
  const Store& store_;
  const std::function<void(std::uint64_t)>& onRead_;
  std::optional<SourceId> only_;
  SpoolWriter spool_;
  std::map<ChunkKey, std::uint64_t> shapeTriangles_;
};

}  // namespace

std::uint64_t respool(const RespoolRequest& request, const std::filesystem::path& spool,
                      const std::function<void(std::uint64_t)>& onRead) {
  return Respooler(request, spool, onRead).run();
}

}  // namespace gangway::packing
