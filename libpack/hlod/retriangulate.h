#pragma once

#include "libpack/hlod/deviation.h"

namespace gangway {

/// Replaces the triangles of `patch` by `change.after`, and gives them normals that keep its creases and its
/// smoothness. `colours` has one for each new triangle.
void retriangulate(Patch& patch, const Retriangulation& change, std::span<const Colour> colours);

}  // namespace gangway
