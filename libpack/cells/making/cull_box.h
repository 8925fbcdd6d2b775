#pragma once

#include "libpack/cells/making/cell_visibility.h"

namespace gangway::packing {

/// The half side of the smallest cull box that leaves the near geometry some room about the cell.
[[nodiscard]] float leastReachOf(const Box& viewpoints);

/// The half side of the largest cull box in which no view from the cell has more than `triangles` of what was seen.
/// Views are upright, 60° high and 16:9. It may be less than `leastReachOf`, and is infinite if everything fits.
/// With `foreseeing`, it allows for what many more rays would find.
[[nodiscard]] float reachWithin(const CellVisibility& visibility, std::uint32_t triangles, bool foreseeing);

/// An estimate of the mean error on screen, in radians, if the scene's levels are drawn within a cull box, and depth
/// meshes with textures of `sideTexels` beyond it.
[[nodiscard]] double meanErrorOf(const CellVisibility& visibility, float reachMetres, std::uint32_t sideTexels);

}  // namespace gangway::packing
