#pragma once

#include <span>
#include <vector>

#include "libpack/import/sink.h"

namespace gangway::packing {

/// Indices of the corners of a closed outline.
using Loop = std::vector<std::uint32_t>;

/// Twice the loop's area, along its normal.
[[nodiscard]] glm::dvec3 areaVector(std::span<const glm::dvec3> positions, const Loop& loop);

/// Appends triangles that cover a flat face, whose corners are already among `mesh.positions`. The loops may come in
/// any order and either way round: one inside another is a hole. The triangles face as the largest loop does, and use
/// no new vertices. A face with no area gives none.
///
/// Returns false, with the mesh unchanged, if the loops cross so badly that the face cannot be covered.
[[nodiscard]] bool addPolygon(Mesh& mesh, std::vector<Loop> loops);

}  // namespace gangway::packing
