#pragma once

#include <cmath>
#include <cstdint>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

namespace gangway::inline base {

/// A direction on the octahedron map (Meyer et al., "On Floating-Point Normal Vectors", 2010), good to a degree.
/// The six axes are exact.
struct PackedNormal {
  std::int8_t u = 0;
  std::int8_t v = 0;

  bool operator==(const PackedNormal&) const = default;
};

/// `direction` is finite, and of any length. Zero becomes +Z.
[[nodiscard]] inline PackedNormal packNormal(const glm::vec3& direction) {
  const float sum = std::abs(direction.x) + std::abs(direction.y) + std::abs(direction.z);
  if (!(sum > 1e-30F)) return {};
  const float x = direction.x * (127 / sum);
  const float y = direction.y * (127 / sum);
  const bool folded = direction.z < 0;
  const float u = folded ? std::copysign(127 - std::abs(y), x) : x;
  const float v = folded ? std::copysign(127 - std::abs(x), y) : y;
  return {static_cast<std::int8_t>(std::lrint(u)), static_cast<std::int8_t>(std::lrint(v))};
}

/// Not of unit length.
[[nodiscard]] inline glm::vec3 directionOf(PackedNormal normal) {
  const auto u = static_cast<float>(normal.u);
  const auto v = static_cast<float>(normal.v);
  const float z = 127 - std::abs(u) - std::abs(v);
  const float fold = z < 0 ? -z : 0;
  return {u - std::copysign(fold, u), v - std::copysign(fold, v), z};
}

[[nodiscard]] inline glm::vec3 unpackNormal(PackedNormal normal) { return glm::normalize(directionOf(normal)); }

}  // namespace gangway::inline base
