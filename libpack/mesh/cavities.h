#pragma once

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// `patches` are of one part, and repaired. `turned` says which of them `repair` turned over. A solid that lies within
/// another, and that the source wound the other way, bounds a cavity. It is made to face inward, so that a section
/// leaves the cavity open, and takes the other's `solidBounds`.
void turnCavitiesInward(std::span<Patch> patches, const std::vector<bool>& turned);

}  // namespace gangway::packing
