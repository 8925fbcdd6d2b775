#pragma once

#include <filesystem>
#include <memory>

#include "libpack/assemble/build_store.h"

namespace gangway::inline base {
class AtomicFile;
}

namespace gangway::inline formats {
class Store;
}

namespace gangway::packing {

/// A draft for `path` that holds `built` and the viewpoint cells of the store that is there now. Null unless there is
/// such a store, with whole cells that were made for the same geometry, and room for the draft.
[[nodiscard]] std::unique_ptr<AtomicFile> carryCells(const Store& built, const std::filesystem::path& path,
                                                     const BuildProgress& progress);

}  // namespace gangway::packing
