#include "libpack/job/carry_cells.h"

#include "formats/store/cell.h"
#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libbase/file.h"
#include "libpack/assemble/copy_store.h"

namespace gangway::packing {

std::unique_ptr<AtomicFile> carryCells(const Store& built, const std::filesystem::path& path,
                                       const BuildProgress& progress) {
  try {
    const Store earlier(path);
    if (!hasFreshCells(earlier) || earlier.geometryHash() != built.geometryHash()) return nullptr;
    auto draft = std::make_unique<AtomicFile>(path);
    StoreWriter writer(draft->file());
    copyModel(built, writer, progress);
    copyCells(earlier, writer, progress);
    Manifest manifest = built.manifest();
    manifest.cells = earlier.manifest().cells;
    writer.finish(manifest);
    return draft;
  } catch (const FileError&) {
    return nullptr;
  }
}

}  // namespace gangway::packing
