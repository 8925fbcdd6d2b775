#pragma once

#include "libpack/hlod/level.h"

namespace gangway {

/// Turns the geometry of a node's children into its HLOD, of about `targetTriangles`. It may keep more where fewer
/// would cost much error, but never more than 0.6 of what it was given or 1.5 times the target, whichever is more.
void simplify(Level& level, std::size_t targetTriangles);

}  // namespace gangway
