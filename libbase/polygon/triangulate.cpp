#include "libbase/polygon/triangulate.h"

#include <cmath>
#include <glm/geometric.hpp>

#include "libbase/polygon/loop.h"
#include "libbase/polygon/sweep.h"

namespace gangway {
namespace {

/// As for a Loop, which most polygons are too small to be worth making.
glm::dvec3 areaVector(std::span<const glm::dvec3> corners) {
  glm::dvec3 sum{};
  for (std::size_t i = 2; i < corners.size(); ++i) {
    sum += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  return sum;
}

/// A fan covers a polygon exactly when none of its triangles is turned over.
bool fanFits(std::span<const glm::dvec3> corners, const glm::dvec3& normal) {
  for (std::size_t i = 2; i < corners.size(); ++i) {
    if (glm::dot(glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]), normal) < 0) return false;
  }
  return true;
}

void addFan(std::uint32_t hub, std::uint32_t count, std::vector<std::uint32_t>& triangles) {
  for (std::uint32_t i = 2; i < count; ++i) {
    triangles.push_back(hub);
    triangles.push_back(hub + i - 1 < count ? hub + i - 1 : hub + i - 1 - count);
    triangles.push_back(hub + i < count ? hub + i : hub + i - count);
  }
}

}  // namespace

bool triangulate(std::span<const glm::dvec3> corners, std::vector<std::uint32_t>& triangles) {
  triangles.clear();
  const auto count = static_cast<std::uint32_t>(corners.size());
  const glm::dvec3 normal = areaVector(corners);
  const bool isFan = !std::isfinite(glm::dot(normal, normal)) || fanFits(corners, normal);
  if (!isFan && count > 4) {
    std::vector<glm::dvec2> points;
    points.reserve(count);
    for (const glm::dvec3& corner : corners) points.push_back(seenAlong(normal, corner - corners[0]));
    const std::size_t end = count;
    std::optional<std::vector<std::uint32_t>> swept = sweepLoops(points, {&end, 1}, {.odd = true, .cornersOnly = true});
    if (!swept) return false;
    triangles = std::move(*swept);
  }
  // A quadrilateral has only one other way to be split.
  if (triangles.empty()) addFan(!isFan && count == 4 ? 1 : 0, count, triangles);
  return true;
}

}  // namespace gangway
