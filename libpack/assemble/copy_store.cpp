#include "libpack/assemble/copy_store.h"

#include <unordered_set>

#include "formats/store/cell.h"
#include "formats/store/store.h"
#include "formats/store/store_writer.h"

namespace gangway::packing {
namespace {

/// The index's key is added before it is read.
void addKeysOfCells(const Store& store, std::unordered_set<ChunkKey>& keys) {
  if (!store.manifest().cells) return;
  keys.insert(store.manifest().cells->index);
  for (const CellRecord& cell : readCellIndex(store)) {
    for (const ChunkKey key : cell.keys()) keys.insert(key);
  }
}

}  // namespace

void copyModel(const Store& store, StoreWriter& writer, const BuildProgress& progress) {
  std::unordered_set<ChunkKey> ofCells;
  try {
    addKeysOfCells(store, ofCells);
  } catch (const FileError&) {
    // Without their index, they are known by their types.
  }
  for (const ChunkExtent& extent : store.extents()) {
    if (!ofCells.contains(extent.key)) {
      const Chunk chunk = store.check(extent);
      const auto type = ByteReader(chunk.bytes).fixed<ChunkType>();
      if (type == ChunkType::kParts || type == ChunkType::kNodes) writer.add(chunk);
    }
    progress("copying the store", "bytes", extent.offsetBytes + extent.sizeBytes, store.sizeBytes());
  }
}

void copyCells(const Store& store, StoreWriter& writer, const BuildProgress& progress) {
  std::unordered_set<ChunkKey> ofCells;
  addKeysOfCells(store, ofCells);
  for (const ChunkExtent& extent : store.extents()) {
    if (ofCells.contains(extent.key)) writer.add(store.check(extent));
    progress("keeping its cells", "bytes", extent.offsetBytes + extent.sizeBytes, store.sizeBytes());
  }
}

}  // namespace gangway::packing
