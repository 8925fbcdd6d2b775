#pragma once

#include "libpack/cells/making/far_samples.h"

namespace gangway::packing {

/// Fills in the faces of `field`: meshes of at most `mostTriangles` in all, and their textures. Eyes are up to
/// `strayMetres` from the centre, which decides how much depth matters against outline.
void meshFarField(const FarSamples& samples, std::uint32_t mostTriangles, float strayMetres, FarField& field);

}  // namespace gangway::packing
