#include "libquery/export/shapes/shape.h"

#include <meshoptimizer.h>

#include <algorithm>

namespace gangway::query {

Box Shape::bounds() const {
  Box box;
  for (const glm::dvec3& point : points) box.add(point);
  return box;
}

glm::dvec3 Shape::centroid() const {
  glm::dvec3 sum(0);
  for (const glm::dvec3& point : points) sum += point - points[0];
  return points[0] + sum / static_cast<double>(points.size());
}

std::optional<Colour> Shape::onlyColour() const {
  const Colour first = triangles[0].colour;
  const bool alike = std::ranges::all_of(triangles, [&](const Triangle& triangle) { return triangle.colour == first; });
  return alike ? std::optional(first) : std::nullopt;
}

Shape weldShape(std::span<const LooseTriangle> triangles) {
  std::vector<glm::dvec3> corners;
  corners.reserve(3 * triangles.size());
  for (const LooseTriangle& triangle : triangles) {
    // Bytes are compared, and adding zero takes the sign from a zero.
    for (const glm::dvec3& corner : triangle.corners) corners.push_back(corner + 0.0);
  }
  std::vector<std::uint32_t> points(corners.size());
  Shape shape;
  shape.points.resize(meshopt_generateVertexRemap(points.data(), nullptr, corners.size(), corners.data(),
                                                  corners.size(), sizeof(glm::dvec3)));
  for (std::size_t i = 0; i < corners.size(); ++i) shape.points[points[i]] = corners[i];
  shape.triangles.reserve(triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    shape.triangles.push_back(
        {{points[3 * i], points[3 * i + 1], points[3 * i + 2]}, triangles[i].colour, triangles[i].normals});
  }
  return shape;
}

double settle(Shape& shape, const glm::dvec3& origin, double stepMetres) {
  double movedMetres = 0;
  for (glm::dvec3& point : shape.points) {
    const glm::dvec3 exact = point - origin;
    point = glm::vec3(glm::round(exact / stepMetres) * stepMetres);
    movedMetres = std::max(movedMetres, glm::distance(point, exact));
  }
  return movedMetres;
}

}  // namespace gangway::query
