#include "libquery/verify/verify.h"

#include <fmt/core.h>
#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <set>
#include <unordered_set>

#include "formats/store/cell.h"
#include "formats/store/store.h"
#include "libquery/verify/error_audit.h"
#include "libquery/verify/look_audit.h"

namespace gangway::query {
namespace {

class Verifier {
 public:
  Verifier(const Store& store, VerifyDepth depth) : store_(store), depth_(depth) {
    if (depth == VerifyDepth::kErrorBounds) looks_.emplace(store.manifest());
  }

  VerifyReport run() {
    attempt([&] { checkChunks(); });
    for (const SourceRecord& source : store_.manifest().sources) attempt([&] { checkParts(source); });
    const std::optional<NodesLink>& root = store_.manifest().root;
    if (root && checkNodes(*root, nullptr, nullptr) && looks_) {
      if (const std::optional<std::string> fault = looks_->fault())
        note(FileError(store_.path(), *fault,
                       "pack it again with this gangway; if that does not help, report this with the source"));
    }
    if (faults_.empty() && (nodes_ != store_.manifest().nodes || triangles_ != store_.manifest().storedTriangles)) {
      blameStore("its manifest miscounts its nodes");
    }
    if (store_.manifest().cells) attempt([&] { checkCells(); });
    return {chunks_, nodes_, parts_, samples_, {faults_.begin(), faults_.end()}};
  }

 private:
  void note(const FileError& error) {
    const std::scoped_lock lock(mutex_);
    faults_.insert(error.what());
  }
  void blameStore(const std::string& cause) { note(FileError(store_.path(), cause, "pack it again from its sources")); }

  /// False if `check` found a fault.
  bool attempt(const std::function<void()>& check) {
    try {
      check();
      return true;
    } catch (const FileError& error) {
      note(error);
      return false;
    }
  }

  void checkChunks() {
    std::uint64_t endBytes = sizeof(StoreHeader);
    for (const ChunkExtent& extent : store_.extents()) {
      if (extent.offsetBytes != endBytes) blameStore(fmt::format("no chunk starts at byte {}", endBytes));
      endBytes = extent.offsetBytes + extent.sizeBytes;
      attempt([&] { store_.check(extent); });
      ++chunks_;
    }
  }

  void checkParts(const SourceRecord& source) {
    std::uint64_t parts = 0;
    std::uint64_t triangles = 0;
    store_.forEachPart(source, [&](const Part& part) {
      ++parts;
      triangles += part.triangles;
    });
    parts_ += parts;
    if (parts != source.parts || triangles != source.triangles) blameStore("its manifest miscounts " + source.name);
  }

  void checkCells() {
    if (!hasFreshCells(store_))
      throw FileError(store_.path(), "its cells were made for other geometry", "run `gangway cells` again");
    tbb::parallel_for_each(readCellIndex(store_), [&](const CellRecord& cell) {
      attempt([&] { std::ignore = readOccluders(store_, cell); });
      attempt([&] { std::ignore = readFarField(store_, cell); });
      for (const NearLink& link : {cell.coarse, cell.fine})
        attempt([&] { std::ignore = readNearGeometry(store_, link); });
    });
  }

  [[nodiscard]] const char* faultOf(const Node& node, const Node* parent) const {
    if (parent != nullptr && !parent->bounds.contains(node.bounds)) return "a node lies outside its parent";
    if (parent != nullptr && node.errorMetres > parent->errorMetres) return "a node's error is above its parent's";
    if (parent != nullptr && !std::ranges::includes(parent->sources, node.sources))
      return "a node has a source that its parent lacks";
    const Box bounds = store_.grid().metresOf(node.bounds);
    const Box slack = bounds.grown(bounds.longestSide() * 0x1p-22);
    const auto inside = [&](const Meshlet& meshlet) {
      return slack.contains(Box{node.geometry.origin + glm::dvec3(meshlet.bounds.min),
                                node.geometry.origin + glm::dvec3(meshlet.bounds.max)});
    };
    return std::ranges::all_of(node.geometry.meshlets, inside) ? nullptr : "a node's triangles lie outside its bounds";
  }

  bool isFirstVisit(ChunkKey key) {
    const std::scoped_lock lock(mutex_);
    return visited_.insert(key).second;
  }

  /// False if some of the nodes, or of those below, could not be read.
  bool checkNodes(const NodesLink& link, const Node* parent, ErrorAudit* above) {
    const bool isNew = isFirstVisit(link.key);
    std::vector<Node> nodes;
    const bool read = attempt([&] {
      if (const ChunkExtent extent = store_.extentOf(link.key);
          link.place != ChunkPlace{} && link.place != placeOf(extent))
        throw store_.damaged(extent, "a link to it gives another place");
      // The triangles of a shared shape are decoded once, unless each placement is to be measured.
      if (isNew || depth_ == VerifyDepth::kErrorBounds) {
        nodes = store_.readNodes(link);
        return;
      }
      for (NodeHeader& header : store_.readHeaders(link)) nodes.push_back({std::move(header)});
    });
    if (!read) return false;
    if (isNew) {
      nodes_ += nodes.size();
      triangles_ += link.size.triangles;
    }
    std::atomic<bool> whole = true;
    tbb::parallel_for_each(nodes, [&](const Node& node) {
      if (const char* fault = faultOf(node, parent)) note(store_.damaged(store_.extentOf(link.key), fault));
      if (!isNew && depth_ == VerifyDepth::kBytes) return;
      if (looks_) looks_->add(node, parent);
      if (!checkBelow(node, above)) whole = false;
    });
    return whole;
  }

  bool checkBelow(const Node& node, ErrorAudit* above) {
    if (!node.children) {
      if (above != nullptr) samples_ += above->addLeaf(node, store_.grid());
      return true;
    }
    if (depth_ == VerifyDepth::kBytes) return checkNodes(*node.children, &node, nullptr);
    ErrorAudit audit(node, above);
    if (!checkNodes(*node.children, &node, &audit)) return false;
    if (const std::optional<std::string> fault = audit.fault()) {
      note(FileError(store_.path(), *fault, "use a smaller --error there, and report this with the source"));
    }
    return true;
  }

  const Store& store_;
  VerifyDepth depth_;
  std::optional<LookAudit> looks_;
  std::mutex mutex_;
  std::set<std::string> faults_;
  std::unordered_set<ChunkKey> visited_;
  std::uint64_t chunks_ = 0;
  std::uint64_t parts_ = 0;
  std::atomic<std::uint64_t> nodes_ = 0;
  std::atomic<std::uint64_t> triangles_ = 0;
  std::atomic<std::uint64_t> samples_ = 0;
};

}  // namespace

VerifyReport verify(const Store& store, VerifyDepth depth) { return Verifier(store, depth).run(); }

}  // namespace gangway::query
