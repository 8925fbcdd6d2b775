#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "libbase/colour.h"
#include "libbase/geometry/box.h"
#include "libbase/geometry/normal.h"

namespace gangway::query {

/// A triangle that stands alone. Its corners are in metres.
struct LooseTriangle {
  std::array<glm::dvec3, 3> corners;
  std::array<PackedNormal, 3> normals;
  Colour colour;
};

/// What a triangle's normals tell that its shape does not.
enum class Shading : std::uint16_t {
  kGiven,
  /// They are smooth, and are those that packing derives where a source has none.
  kDerived,
  /// Nothing: they are its face's own, and packing would derive the same.
  kFlat,
};

/// Triangles that are welded by position. Corner `c` is corner `c % 3` of triangle `c / 3`.
struct Shape {
  struct Triangle {
    std::array<std::uint32_t, 3> points;
    Colour colour;
    std::array<PackedNormal, 3> normals;
    Shading shading = Shading::kGiven;
  };

  /// In metres.
  std::vector<glm::dvec3> points;
  std::vector<Triangle> triangles;

  [[nodiscard]] std::uint32_t corners() const { return static_cast<std::uint32_t>(3 * triangles.size()); }
  [[nodiscard]] std::uint32_t pointAt(std::uint32_t corner) const { return triangles[corner / 3].points[corner % 3]; }
  [[nodiscard]] PackedNormal normalAt(std::uint32_t corner) const { return triangles[corner / 3].normals[corner % 3]; }
  [[nodiscard]] Box bounds() const;
  /// The mean of its points.
  [[nodiscard]] glm::dvec3 centroid() const;
  /// Absent if it has several.
  [[nodiscard]] std::optional<Colour> onlyColour() const;
};

/// The corner that lies `steps` further round the same triangle.
[[nodiscard]] constexpr std::uint32_t cornerAfter(std::uint32_t corner, std::uint32_t steps) {
  return corner - corner % 3 + (corner % 3 + steps) % 3;
}

/// Joins the corners that are equal. `triangles` are not empty, and keep their order.
[[nodiscard]] Shape weldShape(std::span<const LooseTriangle> triangles);

/// Measures its points from `origin`, in whole steps as far as floats hold those. Returns the most that one has moved.
double settle(Shape& shape, const glm::dvec3& origin, double stepMetres);

}  // namespace gangway::query
