#pragma once

#include <span>

#include "formats/store/geometry_codec.h"
#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// Joins a node's patches into the mesh that is stored, grouping small neighbours so that meshlets are compact.
[[nodiscard]] GridMesh meshOf(std::span<const Patch* const> patches);

}  // namespace gangway::packing
