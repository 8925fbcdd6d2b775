#pragma once

#include <filesystem>
#include <glm/vec3.hpp>
#include <vector>

namespace gangway::inline formats {

/// A place for an eye, and how much it matters.
struct WeightedPoint {
  glm::dvec3 metres{0};
  double weight = 1;
};

/// At least one point has a weight above 0, and none a negative one. Throws FileError.
[[nodiscard]] std::vector<WeightedPoint> readWeightedPoints(const std::filesystem::path& file);

}  // namespace gangway::inline formats
