#include "libpack/assemble/build_store.h"

#include <fmt/core.h>
#include <deque>
#include <mutex>

#include "formats/store/part_table.h"
#include "formats/store/store_writer.h"
#include "libbase/spill/hashes.h"
#include "libpack/assemble/bulk.h"
#include "libpack/hierarchy/chunk_pool.h"
#include "libpack/hierarchy/octree.h"
#include "libpack/hierarchy/region_file.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

class StoreBuilder {
 public:
  StoreBuilder(const BuildInput& input, const BuildOptions& options, const BuildProgress& progress)
      : input_(input), options_(options), progress_(progress) {}

  BuildReport build(const File& output) {
    Manifest manifest{.toleranceMetres = options_.toleranceMetres,
                      .clusterTriangles = options_.clusterTriangles,
                      .sources = input_.sources,
                      .omitted = input_.omitted};
    ObjectBlocks blocks(input_.workFolder / "objects");
    ObjectList objects = listObjects(blocks, manifest.bounds);
    report_.partitionedObjects = objects.size();
    totalTriangles_ = objects.triangles();
    if (objects.size() > 0) manifest.root = buildHierarchy(std::move(objects));

    StoreWriter store(output);
    copyNodes(store, manifest);
    copyParts(store, manifest);
    report_.parts = manifest.parts();
    report_.sourceTriangles = manifest.triangles();
    report_.nodes = manifest.nodes;
    report_.storedTriangles = manifest.storedTriangles;
    report_.storeBytes = store.finish(manifest);
    return report_;
  }

 private:
  ObjectList listObjects(ObjectBlocks& blocks, Box& bounds) {
    ObjectList objects(blocks);
    for (std::uint32_t i = 0; i < input_.spools.size(); ++i) {
      progress_("sorting", "files", i, input_.spools.size());
      const WorkFile spool(input_.spools[i]);
      const SpoolIndex index = readSpoolIndex(spool);
      bounds.add(index.bounds);
      pool_.add(input_.spools[i], index.chunks);
      forEachObject(spool, index, [&](SpooledObject object) {
        object.spool = i;
        report_.subtrees += object.kind == SpooledObject::Kind::kSubtree ? 1 : 0;
        objects.add(object);
      });
    }
    return objects;
  }

  NodesLink buildHierarchy(ObjectList objects) {
    const fs::path top = input_.workFolder / "top";
    RegionWriter writer(top);
    const NodeBuilder nodes(options_, [&](const Chunk& chunk) { writer.add(chunk); });
    const auto regionOf = [this](std::span<const SpooledObject> members) { return obtainRegion(members); };
    const NodesLink root = nodes.root(buildOctree(std::move(objects), regionOf, nodes));
    writer.finish({});
    takeIn(top, readRegion(top));
    return root;
  }

  /// A new region is read back from its file, so that it is exactly what a later build would find there.
  Orphans obtainRegion(std::span<const SpooledObject> objects) {
    std::uint64_t hash = hashOnto(kFormatVersion, options_);
    for (const SpooledObject& object : objects) hash = hashOnto(hash, std::array{object.piece.key, object.triangles});
    const fs::path kept = input_.regionFile ? input_.regionFile(hash) : fs::path();
    std::optional<KeptRegion> region = kept.empty() ? std::nullopt : readRegion(kept);
    std::unique_lock lock(mutex_);
    fs::path file = input_.workFolder / fmt::format("region-{}", report_.regions++);
    report_.reusedRegions += region ? 1 : 0;
    lock.unlock();
    if (region) {
      advance(objects);
      return takeIn(kept, std::move(region));
    }

    RegionWriter writer(file);
    const NodeBuilder nodes(options_, [&](const Chunk& chunk) { writer.add(chunk); });
    const auto load = [this](std::span<const SpooledObject> members) { return loadObjects(members); };
    writer.finish(buildRegion(objects, options_, load, nodes));
    advance(objects);
    region = readRegion(file);
    // If another job has made it meanwhile, that job is using its own file, whose chunks lie in another order.
    if (!kept.empty() && !readWorkNote(kept)) {
      fs::rename(file, kept);
      file = kept;
    }
    return takeIn(file, std::move(region));
  }

  Orphans takeIn(const fs::path& file, std::optional<KeptRegion> region) {
    if (!region) throw DamagedWork(file);
    pool_.add(file, region->chunks);
    const std::scoped_lock lock(mutex_);
    report_.clusters += region->clusters;
    report_.leaves += region->leaves;
    return std::move(region->orphans);
  }

  /// Spools are opened as they are needed, since a job may have more sources than a process may have open files.
  Bytes loadObjects(std::span<const SpooledObject> objects) {
    Bytes bytes;
    for (std::size_t i = 0; i < objects.size();) {
      const std::uint32_t number = objects[i].spool;
      const WorkFile spool(input_.spools[number]);
      for (; i < objects.size() && objects[i].spool == number; ++i) {
        const Bytes piece = spool.read(objects[i].piece);
        bytes.insert(bytes.end(), piece.begin(), piece.end());
      }
    }
    return bytes;
  }

  void advance(std::span<const SpooledObject> objects) {
    const std::scoped_lock lock(mutex_);
    for (const SpooledObject& object : objects) doneTriangles_ += object.triangles;
    progress_("building levels", "triangles", doneTriangles_, totalTriangles_);
  }

  Chunk fetch(ChunkKey key) {
    Chunk chunk = pool_.read(key);
    progress_("writing", "bytes", writtenBytes_ = std::min(writtenBytes_ + chunk.bytes.size(), pool_.sizeBytes()),
              pool_.sizeBytes());
    return chunk;
  }

  /// They go breadth first, so that the file begins with its coarsest levels.
  void copyNodes(StoreWriter& store, Manifest& manifest) {
    std::deque<std::pair<ChunkKey, std::uint64_t>> queue;
    std::unordered_set<ChunkKey> shapes;
    if (manifest.root) queue.emplace_back(manifest.root->key, manifest.root->size.triangles);
    for (; !queue.empty(); queue.pop_front()) {
      const auto [key, triangles] = queue.front();
      if (store.has(key)) continue;
      manifest.storedTriangles += triangles;
      for (const NodeHeader& node : store.add(fetch(key))) {
        ++manifest.nodes;
        if (!node.children || (node.children->placement && !shapes.insert(node.children->key).second)) continue;
        queue.emplace_back(node.children->key, node.children->size.triangles);
      }
    }
  }

  void copyParts(StoreWriter& store, Manifest& manifest) {
    BulkFinder parts(input_.workFolder / "part-bounds");
    for (const SourceRecord& source : manifest.sources) {
      std::uint32_t entries = 0;
      for (const ChunkKey key : source.partPages) {
        const Chunk page = fetch(key);
        store.add(page);
        for (const TreeEntry& entry : decodeEntries(openChunk(page, ChunkType::kParts), entries)) {
          if (entry.triangles > 0) parts.add(entry.bounds);
          ++entries;
        }
      }
    }
    manifest.bulk = parts.bulk();
  }

  const BuildInput& input_;
  const BuildOptions& options_;
  const BuildProgress& progress_;
  ChunkPool pool_;
  std::mutex mutex_;
  BuildReport report_;
  std::uint64_t totalTriangles_ = 0;
  std::uint64_t doneTriangles_ = 0;
  std::uint64_t writtenBytes_ = 0;
};

}  // namespace

BuildReport buildStore(const BuildInput& input, const BuildOptions& options, const File& output,
                       const BuildProgress& progress) {
  return StoreBuilder(input, options, progress).build(output);
}

}  // namespace gangway::packing
