#include "libpack/job/carry_cells.h"

#include "formats/cell.h"
#include "formats/store.h"
#include "formats/store_writer.h"

namespace gangway {

std::unique_ptr<AtomicFile> carryCells(const Store& built, const std::filesystem::path& path,
                                       const BuildProgress& progress) {
  try {
    const Store earlier(path);
    if (!hasFreshCells(earlier) || earlier.geometryHash() != built.geometryHash()) return nullptr;
    auto draft = std::make_unique<AtomicFile>(path);
    StoreWriter writer(draft->file());
    const auto copy = [&](const Store& store, bool ofCells, const char* stage) {
      for (const ChunkExtent& extent : store.extents()) {
        const Chunk chunk = store.check(extent);
        const auto type = ByteReader(chunk.bytes).fixed<ChunkType>();
        const bool ofModel = type == ChunkType::kParts || type == ChunkType::kNodes;
        if (type != ChunkType::kManifest && type != ChunkType::kDirectory && ofModel != ofCells) writer.add(chunk);
        progress(stage, "bytes", extent.offsetBytes + extent.sizeBytes, store.sizeBytes());
      }
    };
    copy(built, false, "copying the store");
    copy(earlier, true, "keeping its cells");
    Manifest manifest = built.manifest();
    manifest.cells = earlier.manifest().cells;
    writer.finish(manifest);
    return draft;
  } catch (const FileError&) {
    return nullptr;
  }
}

}  // namespace gangway
