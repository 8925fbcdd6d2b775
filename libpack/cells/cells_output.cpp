#include "libpack/cells/cells_output.h"

#include <unordered_set>

namespace gangway {
namespace {

FileError replaced(const std::filesystem::path& path) {
  return {path, "it was replaced while its cells were being made, and has been left as it is",
          "run `gangway cells` again"};
}

/// The chunks of its present cells. They are not read, so new cells mend a store whose old ones are damaged.
std::unordered_set<ChunkKey> chunksToDrop(const Store& store) {
  if (!store.manifest().cells) return {};
  std::unordered_set<ChunkKey> keys{store.manifest().cells->index};
  try {
    for (const CellRecord& cell : readCellIndex(store)) {
      for (const ChunkKey key : cell.keys()) keys.insert(key);
    }
  } catch (const FileError&) {
    // Without their index, they are known by their types.
  }
  return keys;
}

}  // namespace

CellsOutput::CellsOutput(const std::filesystem::path& path, std::uint64_t geometryHash, const BuildProgress& progress)
    : store_(path), draft_(path), writer_(draft_.file()) {
  if (store_.geometryHash() != geometryHash) throw replaced(path);
  const std::unordered_set<ChunkKey> dropped = chunksToDrop(store_);
  for (const ChunkExtent& extent : store_.extents()) {
    if (!dropped.contains(extent.key)) {
      const Chunk chunk = store_.check(extent);
      const auto type = ByteReader(chunk.bytes).fixed<ChunkType>();
      if (type == ChunkType::kParts || type == ChunkType::kNodes) writer_.add(chunk);
    }
    progress("copying the store", "bytes", extent.offsetBytes + extent.sizeBytes, store_.sizeBytes());
  }
}

void CellsOutput::addChunk(const Chunk& chunk) {
  if (!writer_.has(chunk.key)) addedBytes_ += chunk.bytes.size();
  writer_.add(chunk);
}

void CellsOutput::add(const MadeCell& cell) {
  records_.push_back(cell.record);
  for (const Chunk& chunk : cell.chunks) addChunk(chunk);
}

CellsLink CellsOutput::publish(std::uint64_t budgetTriangles) {
  const Chunk index = sealCellIndex(records_);
  addChunk(index);
  Manifest manifest = store_.manifest();
  manifest.cells = {store_.geometryHash(), index.key, records_.size(), budgetTriangles, addedBytes_};
  writer_.finish(manifest);
  if (Store(store_.path()).contentHash() != store_.contentHash()) throw replaced(store_.path());
  std::error_code notOurs;
  const std::filesystem::perms permissions = std::filesystem::status(store_.path(), notOurs).permissions();
  draft_.publish();
  if (!notOurs) std::filesystem::permissions(store_.path(), permissions, notOurs);
  return *manifest.cells;
}

}  // namespace gangway
