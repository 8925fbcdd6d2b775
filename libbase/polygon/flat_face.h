#pragma once

#include <span>
#include <vector>

#include "libbase/polygon/loop.h"

namespace gangway {

/// Appends to `indices` triangles that cover a flat face of a solid. The loops may come in any order and either way
/// round: one inside another is a hole. The triangles face as the largest loop does, and use no new vertices. They
/// have every edge of the loops, so a solid stays closed, and they are as wide as those edges allow. A face with no
/// area gives none.
///
/// Returns false, with `indices` unchanged, if the loops cross so badly that the face cannot be covered.
[[nodiscard]] bool triangulateFace(std::span<const glm::dvec3> positions, std::vector<Loop> loops,
                                   std::vector<std::uint32_t>& indices);

}  // namespace gangway
