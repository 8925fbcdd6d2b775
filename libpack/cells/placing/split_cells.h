#pragma once

#include <optional>
#include <vector>

#include "libpack/cells/placing/emphasis.h"

namespace gangway::packing {

/// Splits the spots into cells of about equal emphasis, with a k-d tree, and returns the bounds of each one's spots.
/// Neighbours follow one another. With a `count` there are at most so many. Without, there are as many as make them
/// about `sizeMetres` across, and none is more than half as long again.
[[nodiscard]] std::vector<Box> splitIntoCells(std::vector<EyeSpot> spots, std::optional<std::size_t> count,
                                              double sizeMetres);

}  // namespace gangway::packing
