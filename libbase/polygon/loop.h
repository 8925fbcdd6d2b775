#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <span>
#include <vector>

namespace gangway {

/// Indices of the corners of a closed outline.
using Loop = std::vector<std::uint32_t>;

/// Twice the loop's area, along its normal. Measured from a corner, it keeps its precision far from the origin.
[[nodiscard]] glm::dvec3 areaVector(std::span<const glm::dvec3> positions, const Loop& loop);

/// Drops the coordinate along which `normal` is longest, which keeps straight edges exactly straight. What runs
/// anticlockwise about `normal` still does.
[[nodiscard]] glm::dvec2 seenAlong(const glm::dvec3& normal, const glm::dvec3& point);

/// Joins the edges of `faces` end to end, after dropping those that are crossed both ways.
[[nodiscard]] std::vector<Loop> outlineOf(std::span<const Loop> faces);

}  // namespace gangway
