#include "libpack/import/cad/ifc/placement.h"

#include <glm/ext/matrix_transform.hpp>

namespace gangway::packing {
namespace {

constexpr glm::dvec3 kX(1, 0, 0);
constexpr glm::dvec3 kY(0, 1, 0);
constexpr glm::dvec3 kZ(0, 0, 1);

/// The part of `wanted` that is square to `z`. If there is none, the schema's default.
glm::dvec3 xAxisFor(const glm::dvec3& z, const glm::dvec3& wanted) {
  for (const glm::dvec3& candidate : {wanted, kX}) {
    const glm::dvec3 square = candidate - z * glm::dot(candidate, z);
    if (glm::length(square) > 1e-9) return glm::normalize(square);
  }
  return kY;
}

glm::dmat4 frame(const glm::dvec3& x, const glm::dvec3& y, const glm::dvec3& z, const glm::dvec3& origin) {
  return {glm::dvec4(x, 0), glm::dvec4(y, 0), glm::dvec4(z, 0), glm::dvec4(origin, 1)};
}

}  // namespace

glm::dvec3 coordinatesOf(const Value& list) {
  const std::vector<Value> numbers = list.list();
  if (numbers.size() < 2 || numbers.size() > 3) list.fail("two or three coordinates");
  return {numbers[0].number(), numbers[1].number(), numbers.size() == 3 ? numbers[2].number() : 0};
}

glm::dvec3 pointOf(const Value& cartesianPoint, const IfcUnits& units) {
  const Instance point = cartesianPoint.instance();
  if (point.type() != "IFCCARTESIANPOINT") failUnsupported(point);
  return coordinatesOf(point[0]) * units.metres;
}

glm::dvec3 directionOf(const Value& direction, const glm::dvec3& ifUnset) {
  const glm::dvec3 ratios = direction.isSet() ? coordinatesOf(direction.instance()[0]) : ifUnset;
  return glm::length(ratios) > 0 ? glm::normalize(ratios) : ifUnset;
}

glm::dmat4 axesOf(const Value& placement, const IfcUnits& units) {
  if (!placement.isSet()) return glm::identity<glm::dmat4>();
  const Instance axes = placement.instance();
  const bool isFlat = axes.type() == "IFCAXIS2PLACEMENT2D";
  if (!isFlat && axes.type() != "IFCAXIS2PLACEMENT3D") failUnsupported(axes);
  const glm::dvec3 z = isFlat ? kZ : directionOf(axes[1], kZ);
  const glm::dvec3 x = xAxisFor(z, directionOf(axes[isFlat ? 1 : 2], kX));
  return frame(x, glm::cross(z, x), z, pointOf(axes[0], units));
}

glm::dmat4 transformationOf(const Value& transformation, const IfcUnits& units) {
  if (!transformation.isSet()) return glm::identity<glm::dmat4>();
  const Instance change = transformation.instance();
  const bool isFlat = change.type().starts_with("IFCCARTESIANTRANSFORMATIONOPERATOR2D");
  const glm::dvec3 z = isFlat ? kZ : directionOf(change[4], kZ);
  const glm::dvec3 x = xAxisFor(z, directionOf(change[0], isFlat ? glm::cross(directionOf(change[1], kY), kZ) : kX));
  // The second axis only chooses a side, which is how a mirror is written.
  const glm::dvec3 rightHandedY = glm::cross(z, x);
  const glm::dvec3 y = glm::dot(directionOf(change[1], rightHandedY), rightHandedY) < 0 ? -rightHandedY : rightHandedY;
  const double scale = change[3].numberOr(1);
  return frame(x * scale, y * change[isFlat ? 4 : 5].numberOr(scale), z * change[6].numberOr(scale),
               pointOf(change[2], units));
}

glm::dmat4 placementOfProduct(const Instance& product, const IfcUnits& units) {
  glm::dmat4 placement(1);
  Value next = product[5];
  for (int depth = 0; next.isSet(); ++depth) {
    const Instance step = next.instance();
    if (step.type() != "IFCLOCALPLACEMENT") failUnsupported(step);
    if (depth == kDeepestIfcNesting) step.fail("is placed relative to itself");
    placement = axesOf(step[1], units) * placement;
    next = step[0];
  }
  return placement;
}

}  // namespace gangway::packing
