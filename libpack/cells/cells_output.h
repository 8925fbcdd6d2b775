#pragma once

#include <vector>

#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libpack/assemble/build_store.h"
#include "libpack/cells/making/make_cell.h"

namespace gangway::packing {

/// A copy of a store with other cells, which replaces it whole or not at all.
class CellsOutput {
 public:
  /// Copies all but the cells of the store that is now at `path`. Throws FileError if that has another geometry than
  /// `geometryHash`.
  CellsOutput(const std::filesystem::path& path, std::uint64_t geometryHash, const BuildProgress& progress);

  void add(const MadeCell& cell);
  /// Returns the manifest's link. Throws FileError if the store has been replaced meanwhile.
  CellsLink publish(std::uint64_t budgetTriangles);

 private:
  void addChunk(const Chunk& chunk);

  Store store_;
  AtomicFile draft_;
  StoreWriter writer_;
  std::vector<CellRecord> records_;
  std::uint64_t addedBytes_ = 0;
};

}  // namespace gangway::packing
