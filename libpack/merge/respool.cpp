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

using OnRead = std::function<void(std::uint64_t readBytes, std::uint64_t keptBytes)>;

/// Puts a store's chunks and nodes into a spool.
class NodeSpooler {
 public:
  NodeSpooler(const Store& store, const BuildOptions& options, SpoolWriter& spool, OnRead onRead)
      : store_(store), options_(options), spool_(spool), onRead_(std::move(onRead)) {}

  [[nodiscard]] std::vector<GridNode> read(const NodesLink& link) const {
    std::vector<GridNode> nodes;
    const ChunkExtent extent = store_.extentOf(link.key);
    store_.decode(extent, ChunkType::kNodes,
                  [&](const Bytes& payload) { nodes = decodeGridNodes(payload, store_.grid()); });
    onRead_(extent.sizeBytes, 0);
    return nodes;
  }

  void addPatches(std::vector<Patch> patches) {
    std::map<PartId, std::vector<Patch>> parts;
    for (Patch& patch : patches) parts[patch.part].push_back(std::move(patch));
    EncodedObjects objects;
    for (auto& [part, own] : parts) {
      for (const Object& object : partition(std::move(own), options_.clusterTriangles, store_.grid()))
        objects.add(object);
    }
    spool_.add(objects);
  }

  /// As it is, with all that is below it.
  void addFinished(const GridNode& node, const NodesLink& children) {
    EncodedObjects objects;
    addSubtree(subtreeOf(node, store_.grid()), copyBelow(children), objects);
    spool_.add(objects);
  }

  void copy(ChunkKey key) {
    const Chunk chunk = store_.check(store_.extentOf(key));
    if (spool_.add(chunk)) onRead_(chunk.bytes.size(), chunk.bytes.size());
  }

 private:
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

  const Store& store_;
  const BuildOptions& options_;
  SpoolWriter& spool_;
  OnRead onRead_;
  std::map<ChunkKey, std::uint64_t> shapeTriangles_;
};

class Respooler {
 public:
  Respooler(const RespoolRequest& request, const std::filesystem::path& spool,
            const std::function<void(std::uint64_t)>& onRead)
      : request_(request),
        store_(request.store),
        spool_(spool),
        nodes_(store_, request.options, spool_, [&](std::uint64_t bytes, std::uint64_t /*kept*/) { onRead(bytes); }) {
    if (request.only != nullptr) only_ = sourceIdOf(request.only->name);
  }

  std::uint64_t run() {
    const Manifest& manifest = store_.manifest();
    for (const SourceRecord& source : only_ ? std::span(request_.only, 1) : manifest.sources) {
      for (const ChunkKey key : source.partPages) nodes_.copy(key);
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
    const std::vector<GridNode> nodes = nodes_.read(link);
    atTop = atTop && nodes.size() == 1;
    for (const GridNode& node : nodes) {
      if (only_ && !std::ranges::binary_search(node.sources, *only_)) continue;
      if (!node.children) {
        std::vector<Patch> patches = patchesOf(node);
        std::erase_if(patches, [&](const Patch& patch) { return only_ && patch.source != *only_; });
        nodes_.addPatches(std::move(patches));
        continue;
      }
      const bool placed = node.children->placement.has_value();
      std::vector<Neighbour> near;
      for (const Neighbour& neighbour : placed ? neighbours.first(0) : neighbours)
        addOverlapping(neighbour, node.bounds, near);
      if (placed || (near.empty() && !atTop && !only_ && isWorthCopying(*node.children))) {
        nodes_.addFinished(node, *node.children);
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

  const RespoolRequest& request_;
  const Store& store_;
  std::optional<SourceId> only_;
  SpoolWriter spool_;
  NodeSpooler nodes_;
};

/// Takes leaves and placements alone, since any other node may have been shaped or coloured by its neighbours.
struct ChosenRespooler {
  const Store& store;
  const ChosenParts& chosen;
  const OnRead& onRead;
  NodeSpooler spooler;

  [[nodiscard]] bool mayHoldChosen(const NodeHeader& node) const {
    if (node.children && node.children->placement) return chosen.parts.contains(node.children->placement->part);
    return std::ranges::any_of(node.sources, [&](SourceId source) {
      const auto found = chosen.sources.find(source);
      return found != chosen.sources.end() && found->second.overlaps(node.bounds);
    });
  }

  /// Returns about what share of the nodes is chosen.
  double visit(const NodesLink& link) {
    const auto isTip = [](const NodeHeader& node) { return !node.children || node.children->placement; };
    std::vector<NodeHeader> wanted = store.readHeaders(link);
    const auto siblings = static_cast<double>(wanted.size());
    std::erase_if(wanted, [&](const NodeHeader& node) { return !mayHoldChosen(node); });
    double taken = 0;
    for (const GridNode& node : std::ranges::any_of(wanted, isTip) ? spooler.read(link) : std::vector<GridNode>()) {
      if (isTip(node) && mayHoldChosen(node)) taken += addTip(node);
    }
    for (const NodeHeader& node : wanted) {
      if (node.children && !node.children->placement) taken += visit(*node.children);
    }
    const auto bytes = static_cast<double>(store.extentOf(link.key).sizeBytes);
    onRead(0, static_cast<std::uint64_t>(bytes * taken / siblings));
    return taken / siblings;
  }

  /// Returns the share of its triangles that it took.
  double addTip(const GridNode& node) {
    if (node.children) {
      spooler.addFinished(node, *node.children);
      return 1;
    }
    std::vector<Patch> patches = patchesOf(node);
    std::erase_if(patches, [&](const Patch& patch) { return !chosen.parts.contains(patch.part); });
    double share = 0;
    for (Patch& patch : patches) {
      share += static_cast<double>(patch.triangles.size()) / static_cast<double>(node.mesh.triangles.size());
      // It was given the leaf's, which tell of other parts' solids.
      if (patch.kind == SurfaceKind::kSolid && !patch.cut.empty()) patch.solidBounds = chosen.parts.at(patch.part);
    }
    spooler.addPatches(std::move(patches));
    return share;
  }
};

}  // namespace

std::uint64_t respool(const RespoolRequest& request, const std::filesystem::path& spool,
                      const std::function<void(std::uint64_t)>& onRead) {
  return Respooler(request, spool, onRead).run();
}

void respoolChosen(const Store& store, const ChosenParts& chosen, const BuildOptions& options, SpoolWriter& spool,
                   const OnRead& onRead) {
  if (const std::optional<NodesLink>& root = store.manifest().root)
    ChosenRespooler{store, chosen, onRead, {store, options, spool, onRead}}.visit(*root);
}

}  // namespace gangway::packing
