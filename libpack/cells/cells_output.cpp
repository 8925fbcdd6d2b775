#include "libpack/cells/cells_output.h"

#include "libpack/assemble/copy_store.h"

namespace gangway::packing {
namespace {

FileError replaced(const std::filesystem::path& path) {
  return {path, "it was replaced while its cells were being made, and has been left as it is",
          "run `gangway cells` again"};
}

}  // namespace

CellsOutput::CellsOutput(const std::filesystem::path& path, std::uint64_t geometryHash, const BuildProgress& progress)
    : store_(path), draft_(path), writer_(draft_.file()) {
  if (store_.geometryHash() != geometryHash) throw replaced(path);
  copyModel(store_, writer_, progress);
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

}  // namespace gangway::packing
