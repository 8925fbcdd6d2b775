#pragma once

#include "libpack/assemble/build_store.h"

namespace gangway::inline formats {
class Store;
class StoreWriter;
}  // namespace gangway::inline formats

namespace gangway::packing {

// Each of these throws FileError if what it copies is damaged. Damage to the other half of the store does not matter.

/// Adds the parts and the nodes of `store`.
void copyModel(const Store& store, StoreWriter& writer, const BuildProgress& progress);
/// Adds its viewpoint cells, with their index.
void copyCells(const Store& store, StoreWriter& writer, const BuildProgress& progress);

}  // namespace gangway::packing
