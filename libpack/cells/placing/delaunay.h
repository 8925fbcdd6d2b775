#pragma once

#include <array>
#include <glm/vec3.hpp>
#include <span>
#include <vector>

namespace gangway::packing {

/// The Delaunay tetrahedra of `points`, as indices. With 2 `dimensions`, Z is ignored and they are triangles, whose
/// last index is 0. Some may be flat. There are none if the points are too few.
[[nodiscard]] std::vector<std::array<std::size_t, 4>> delaunayOf(std::span<const glm::dvec3> points, int dimensions);

}  // namespace gangway::packing
