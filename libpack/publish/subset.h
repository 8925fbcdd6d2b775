#pragma once

#include "libpack/assemble/build_store.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::packing {

struct SubsetRequest {
  const Store& store;
  std::function<bool(PartId)> holds;
  /// An existing folder for temporary files.
  std::filesystem::path scratch;
  /// If present, it is told a guess at the new store's bytes as that grows, and may throw.
  std::function<void(std::uint64_t)> onGuess;
};

/// Writes a store of some of another's parts to the empty file `output`, with their ids, the groups above them, and
/// levels that are built afresh. It has nothing of any other part: one that is above a chosen part is passed over, and
/// what the manifest says in free words is left out. Works on the current oneTBB arena. Throws FileError.
void buildSubset(const SubsetRequest& request, const File& output, const BuildProgress& progress);

}  // namespace gangway::packing
