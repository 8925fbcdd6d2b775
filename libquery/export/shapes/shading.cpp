#include "libquery/export/shapes/shading.h"

#include <algorithm>

#include "libquery/export/shapes/topology.h"

namespace gangway::query {
namespace {

/// Packing shades faces that meet at up to 40 degrees as one surface, where a source gives no normals.
constexpr double kCreaseCosine = 0.766;
/// Two degrees, which is what two roundings of a normal may come to.
constexpr double kAlikeCosine = 0.9994;
/// A source's own normals are often near to derived ones, but seldom round to the very same this often.
constexpr double kLeastExactShare = 0.99;

/// For each corner, the sum of the vector areas of the faces that meet it smoothly.
std::vector<glm::dvec3> fanAreasOf(std::span<const glm::dvec3> areas, std::span<const std::uint32_t> twins) {
  const auto across = [&](std::uint32_t edge) {
    if (twins[edge] == kNoCorner) return kNoCorner;
    const glm::dvec3& ours = areas[edge / 3];
    const glm::dvec3& theirs = areas[twins[edge] / 3];
    return glm::dot(ours, theirs) > kCreaseCosine * glm::length(ours) * glm::length(theirs) ? twins[edge] : kNoCorner;
  };
  std::vector<glm::dvec3> sums(twins.size());
  std::vector<bool> done(twins.size());
  std::vector<std::uint32_t> fan;
  for (std::uint32_t first = 0; first < twins.size(); ++first) {
    if (done[first]) continue;
    done[first] = true;
    fan = {first};
    glm::dvec3 sum(0);
    for (std::size_t i = 0; i < fan.size(); ++i) {
      sum += areas[fan[i] / 3];
      const std::uint32_t ahead = across(fan[i]);
      for (const std::uint32_t next :
           {ahead == kNoCorner ? ahead : cornerAfter(ahead, 1), across(cornerAfter(fan[i], 2))}) {
        if (next == kNoCorner || done[next]) continue;
        done[next] = true;
        fan.push_back(next);
      }
    }
    for (const std::uint32_t corner : fan) sums[corner] = sum;
  }
  return sums;
}

bool pointsAlong(PackedNormal normal, const glm::dvec3& direction) {
  return glm::dot(glm::dvec3(unpackNormal(normal)), direction) >= kAlikeCosine * glm::length(direction);
}

}  // namespace

void findShading(Shape& shape, std::span<const std::uint32_t> twins) {
  std::vector<glm::dvec3> areas;
  areas.reserve(shape.triangles.size());
  for (const Shape::Triangle& triangle : shape.triangles) {
    const auto& [a, b, c] = triangle.points;
    areas.push_back(glm::cross(shape.points[b] - shape.points[a], shape.points[c] - shape.points[a]));
  }
  const std::vector<glm::dvec3> fans = fanAreasOf(areas, twins);
  bool allDerivable = true;
  double curvedCorners = 0;
  double exactCorners = 0;
  for (std::size_t t = 0; t < areas.size(); ++t) {
    Shape::Triangle& triangle = shape.triangles[t];
    bool derivable = true;
    bool flat = true;
    int exact = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      derivable = derivable && pointsAlong(triangle.normals[i], fans[3 * t + i]);
      flat = flat && pointsAlong(triangle.normals[i], areas[t]);
      exact += directionOf(packNormal(fans[3 * t + i])) == directionOf(triangle.normals[i]) ? 1 : 0;
    }
    allDerivable = allDerivable && derivable;
    triangle.shading = derivable && flat ? Shading::kFlat : Shading::kGiven;
    curvedCorners += flat ? 0 : 3;
    exactCorners += flat ? 0 : exact;
  }
  if (!allDerivable || exactCorners < kLeastExactShare * curvedCorners) return;
  for (Shape::Triangle& triangle : shape.triangles) triangle.shading = std::max(triangle.shading, Shading::kDerived);
}

}  // namespace gangway::query
