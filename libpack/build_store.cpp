#include "libpack/build_store.h"

#include <mutex>

#include "libpack/hierarchy/hierarchy.h"

namespace gangway {
namespace {

/// Copies a source's part table to the store, and lists it and its objects.
void addSource(const SpooledSource& source, StoreWriter& store, Manifest& manifest,
               std::vector<ObjectRecord>& objects) {
  const File spool = File::openToRead(source.spool);
  const SpoolIndex index = readSpoolIndex(spool);
  for (const SpooledObject& object : index.objects) {
    objects.push_back({object, static_cast<std::uint32_t>(manifest.sources.size())});
  }
  SourceRecord record{source.name, source.format, source.facts, index.parts, index.triangles};
  for (const ChunkExtent& extent : index.partPages) {
    Chunk page{extent.key, Bytes(extent.sizeBytes)};
    spool.read(extent.offsetBytes, page.bytes);
    store.add(page);
    record.partPages.push_back(page.key);
  }
  manifest.sources.push_back(std::move(record));
  manifest.bounds.add(index.bounds);
}

/// Spools are opened as they are needed, since a job may have more sources than a process may have open files.
std::vector<Patch> loadObjects(const BuildInput& input, std::span<const ObjectRecord> objects) {
  std::vector<Patch> patches;
  for (std::size_t i = 0; i < objects.size();) {
    const std::uint32_t source = objects[i].source;
    const File spool = File::openToRead(input.sources[source].spool);
    const SourceId id = sourceIdOf(input.sources[source].name);
    for (; i < objects.size() && objects[i].source == source; ++i) {
      for (Patch& patch : readObject(spool, objects[i], id)) patches.push_back(std::move(patch));
    }
  }
  return patches;
}

}  // namespace

BuildReport buildStore(const BuildInput& input, const BuildOptions& options, const File& output,
                       const BuildProgress& progress) {
  StoreWriter store(output);
  Manifest manifest{.toleranceMetres = options.toleranceMetres,
                    .clusterTriangles = options.clusterTriangles,
                    .omitted = input.omitted};
  std::vector<ObjectRecord> objects;
  for (const SpooledSource& source : input.sources) addSource(source, store, manifest, objects);

  std::uint64_t total = 0;
  for (const ObjectRecord& object : objects) total += object.triangles;
  std::mutex mutex;
  std::uint64_t done = 0;
  const auto load = [&](std::span<const ObjectRecord> members) {
    std::vector<Patch> patches = loadObjects(input, members);
    const std::scoped_lock lock(mutex);
    for (const ObjectRecord& object : members) done += object.triangles;
    progress("building levels", "triangles", done, total);
    return patches;
  };
  ChunkSpill spill(input.workFolder / "nodes");
  const Hierarchy hierarchy = buildHierarchy(objects, options, load, spill);

  done = 0;
  const auto copied = [&](std::uint64_t bytes) { progress("writing", "bytes", done += bytes, spill.sizeBytes()); };
  if (hierarchy.root) spill.copyTo(store, hierarchy.root->key, copied);
  manifest.root = hierarchy.root;
  manifest.nodes = hierarchy.nodes;
  manifest.storedTriangles = hierarchy.triangles;
  return {.parts = manifest.parts(),
          .sourceTriangles = manifest.triangles(),
          .partitionedObjects = objects.size(),
          .clusters = hierarchy.clusters,
          .leaves = hierarchy.leaves,
          .nodes = hierarchy.nodes,
          .storedTriangles = hierarchy.triangles,
          .storeBytes = store.finish(manifest)};
}

}  // namespace gangway
