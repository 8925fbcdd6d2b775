#pragma once

#include <map>

#include "libpack/hierarchy/region.h"

namespace gangway::packing {

/// By the number of an object, and of a patch within it.
using Layerings = std::map<std::pair<std::uint32_t, std::uint32_t>, Layering>;

/// Finds the broad, opaque patches that have surfaces of other colours just in front of them or behind, as lagging,
/// cladding and linings do. It samples each, and compares the samples with the others. A patch that is
/// covered from one side has a cover too, but is not hidden.
[[nodiscard]] Layerings findLayers(std::span<const SpooledObject> objects, const ObjectLoader& load);

}  // namespace gangway::packing
