#pragma once

#include "libpack/hlod/deviation.h"

namespace gangway::packing {

/// Makes `patch` into `change.after`, whose points have moved by whole steps, with normals that keep its creases and
/// its smoothness. `colours` has one for each new triangle.
void retriangulate(Patch& patch, const Retriangulation& change, std::span<const Colour> colours);

}  // namespace gangway::packing
