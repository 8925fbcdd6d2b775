#pragma once

#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/cells/placing/emphasis.h"

namespace gangway::packing {

class NodeLibrary;

/// The eye's height above a floor, in the middle of its layer.
constexpr double kEyeHeightMetres = 1.6;

/// The places of eyes, in `within`, above surfaces that are level enough, wide enough and have `headroomMetres` to walk
/// on. It works on the current oneTBB arena. Throws FileError if there would be more than `mostSpots`.
[[nodiscard]] std::vector<EyeSpot> spotsAboveFloors(NodeLibrary& library, const Box& within, double headroomMetres,
                                                    std::size_t mostSpots, const BuildProgress& progress);

}  // namespace gangway::packing
