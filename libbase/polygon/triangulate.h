#pragma once

#include <cstdint>
#include <glm/vec3.hpp>
#include <span>
#include <vector>

namespace gangway {

/// Covers a polygon of three or more corners with triangles that are wound as it is, and puts three places in `corners`
/// for each into `triangles`. The polygon may be concave, not quite flat, or have holes that are joined to its rim.
/// One with no area becomes a fan. False if it crosses itself far more often than it has corners.
[[nodiscard]] bool triangulate(std::span<const glm::dvec3> corners, std::vector<std::uint32_t>& triangles);

/// What to say when it fails.
constexpr const char* kCrossesTooOften = "a polygon crosses itself too often to be a surface";

}  // namespace gangway
