#pragma once

#include "libpack/hlod/collapse_batch.h"

namespace gangway::packing {

/// Collapse beside a cut leaves fins: triangles between three cut points, which stand on edge. They shade as dark
/// lines, and once the cut is healed they meet the other side's and stop all collapse there. This turns each fin's
/// inner edge, so that it lies down on the surface.
void layFinsDown(CollapseBatch::Outcome& outcome, const Patch& patch, std::span<const glm::vec3> positions);

}  // namespace gangway::packing
