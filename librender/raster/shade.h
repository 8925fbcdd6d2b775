#pragma once

#include "librender/raster/sheet.h"
#include "librender/raster/tile.h"

namespace gangway::render::raster {

/// Replaces the id at each pixel by its colour, with the depth rank for alpha. Ids below `firstLit` keep their shade's
/// colour as it is.
void shade(Tile& tile, std::uint32_t firstLit);

/// From now on, blended surfaces are gathered apart, and are then laid over the picture no thicker than a veil.
void beginVeil(Tile& tile);

/// Copies the blocks that were drawn to `picture`, `leftPixels` to the right of the tile's own place.
void copyOut(Tile& tile, Sheet& picture, int leftPixels);

}  // namespace gangway::render::raster
