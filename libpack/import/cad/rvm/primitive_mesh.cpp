#include "libpack/import/cad/rvm/primitive_mesh.h"

#include <fmt/core.h>

#include <algorithm>

#include "libbase/polygon/flat_face.h"
#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/geometry/primitives.h"

namespace gangway::packing {
namespace {

using Kind = RvmPrimitive::Kind;

PrimitiveMesh meshFacets(RvmWords words, double metresPerUnit) {
  PrimitiveMesh result;
  Mesh& mesh = result.mesh;
  const std::uint32_t polygons = words.integer();
  std::uint32_t failed = 0;
  for (std::uint32_t polygon = 0; polygon < polygons; ++polygon) {
    std::vector<Loop> loops;
    for (std::uint32_t loopsLeft = words.integer(); loopsLeft > 0; --loopsLeft) {
      Loop& loop = loops.emplace_back();
      for (std::uint32_t cornersLeft = words.integer(); cornersLeft > 0; --cornersLeft) {
        loop.push_back(static_cast<std::uint32_t>(mesh.positions.size()));
        mesh.positions.push_back(words.vector() * metresPerUnit);
        mesh.normals.emplace_back(words.vector());
      }
    }
    if (!triangulateFace(mesh.positions, std::move(loops), mesh.indices)) ++failed;
  }
  if (failed > 0) result.fault = fmt::format("{} of a facet group's {} polygons cannot be filled", failed, polygons);
  return result;
}

/// A torus with a negative angle turns the other way.
Mesh mirroredIfNegative(Mesh torus, double angle) {
  glm::dmat4 mirror(1);
  mirror[1][1] = -1;
  if (angle < 0) transformMesh(torus, mirror);
  return torus;
}

PrimitiveMesh meshSolid(Kind kind, const std::vector<double>& values, double metresPerUnit, Fineness fineness) {
  const auto size = [&](std::size_t i) { return std::abs(values[i]) * metresPerUnit; };
  const auto sizes = [&](std::size_t i) { return glm::dvec2(size(i), size(i + 1)); };
  const auto pair = [&](std::size_t i) { return glm::dvec2(values[i], values[i + 1]); };
  switch (kind) {
    case Kind::kPyramid:
      return {meshOf(Pyramid{sizes(0), sizes(2), pair(4) * metresPerUnit, size(6)})};
    case Kind::kBox:
      return {meshOf(Pyramid{.bottomSize = sizes(0), .topSize = sizes(0), .height = size(2)})};
    case Kind::kRectangularTorus:
      return {
          mirroredIfNegative(rectangularTorus(size(0), size(1), size(2), std::abs(values[3]), fineness), values[3])};
    case Kind::kCircularTorus:
      return {mirroredIfNegative(circularTorus(size(0), size(1), std::abs(values[2]), fineness), values[2])};
    case Kind::kEllipticalDish:
      return {ellipticalDish(size(0), size(1), fineness)};
    case Kind::kSphericalDish:
      return {sphericalDish(size(0), size(1), fineness)};
    case Kind::kSnout:
      return {meshOf(Snout{size(0), size(1), size(2), pair(3) * metresPerUnit, pair(5), pair(7)}, fineness)};
    case Kind::kCylinder:
      return {meshOf(Snout{.bottomRadius = size(0), .topRadius = size(0), .height = size(1)}, fineness)};
    case Kind::kSphere:
      return {sphere(size(0) / 2, fineness)};
    case Kind::kLine:
      return {};
    default:
      return {.fault = fmt::format("a primitive is of the unknown kind {}", static_cast<std::uint32_t>(kind))};
  }
}

}  // namespace

PrimitiveMesh meshRvmPrimitive(Kind kind, RvmWords parameters, double metresPerUnit, Fineness fineness) {
  if (kind == Kind::kFacetGroup) return meshFacets(parameters, metresPerUnit);
  std::vector<double> values;
  while (!parameters.rest().empty()) values.push_back(parameters.real());
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
    return {.fault = "a primitive's size is not a finite number"};
  }
  return meshSolid(kind, values, metresPerUnit, fineness);
}

}  // namespace gangway::packing
