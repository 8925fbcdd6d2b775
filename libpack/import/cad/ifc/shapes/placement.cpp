#include "libpack/import/cad/ifc/shapes/placement.h"

#include <glm/ext/matrix_transform.hpp>

#include "libpack/import/cad/ifc/model/nesting.h"
#include "libpack/import/cad/ifc/shapes/alignment.h"
#include "libpack/import/cad/ifc/shapes/grids.h"
#include "libpack/import/cad/ifc/shapes/surfaces.h"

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

/// The exporter may also state the outcome, for readers that cannot follow the curve.
glm::dmat4 linearAxesOf(const Instance& placement, const IfcModel& model) {
  const Value outcome = placement.attributes().size() > 2 ? placement.attributes().back() : placement[2];
  if (!outcome.isReference()) return axesOf(placement[1], model);
  try {
    glm::dmat4 axes = axesOf(placement[1], model);
    // Exporters disagree on whether stated directions turn with the curve.
    if (const Instance linear = placement[1].instance(); !linear[1].isSet() && !linear[2].isSet()) return axes;
    const glm::dvec4 location = axes[3];
    axes = axesOf(outcome, model);
    axes[3] = location;
    return axes;
  } catch (const BadInstance&) {
    return axesOf(outcome, model);
  }
}

glm::dmat4 objectPlacementOf(const Value& stated, const IfcModel& model) {
  if (!stated.isSet()) return glm::identity<glm::dmat4>();
  const Instance placement = stated.instance();
  const Nested nested(placement, model);
  if (placement.type() == "IFCLOCALPLACEMENT")
    return objectPlacementOf(placement[0], model) * axesOf(placement[1], model);
  // Before IFC 4X3, only a local placement began with what it is relative to.
  const bool isRelative = placement[0].isReference() && placement[0].instance().type().ends_with("PLACEMENT");
  if (placement.type() == "IFCLINEARPLACEMENT")
    return (isRelative ? objectPlacementOf(placement[0], model) : glm::dmat4(1)) * linearAxesOf(placement, model);
  if (placement.type() != "IFCGRIDPLACEMENT") failUnsupported(placement);
  const std::size_t first = isRelative || !placement[0].isSet() ? 1 : 0;
  const Instance crossing = placement[first].instance();
  const glm::dvec3 origin = pointOfGridCrossing(crossing, model);
  const Value towards = placement[first + 1];
  const bool isCrossing = towards.isSet() && towards.instance().type() != "IFCDIRECTION";
  const glm::dvec3 x =
      xAxisFor(kZ, isCrossing ? pointOfGridCrossing(towards.instance(), model) - origin : directionOf(towards, kX));
  return objectPlacementOf(isRelative ? placement[0] : gridOf(crossing, model)[5], model) *
         frame(x, glm::cross(kZ, x), kZ, origin);
}

}  // namespace

glm::dvec3 coordinatesOf(const Value& list) {
  const std::vector<Value> numbers = list.list();
  if (numbers.size() < 2 || numbers.size() > 3) list.fail("two or three coordinates");
  return {numbers[0].number(), numbers[1].number(), numbers.size() == 3 ? numbers[2].number() : 0};
}

glm::dvec3 pointOf(const Value& point, const IfcModel& model) {
  const Instance stated = point.instance();
  if (stated.type() == "IFCCARTESIANPOINT") return coordinatesOf(stated[0]) * model.units.metres;
  const Nested nested(stated, model);
  if (stated.type() == "IFCPOINTBYDISTANCEEXPRESSION") return frameOfDistance(stated, model)[3];
  if (stated.type() == "IFCPOINTONCURVE") return alignmentOf(stated, 0, model).at(stated[1].number());
  if (stated.type() != "IFCPOINTONSURFACE") failUnsupported(stated);
  return surfaceOf(stated[0].instance(), model).at({stated[1].number(), stated[2].number()});
}

glm::dvec3 directionOf(const Value& direction, const glm::dvec3& ifUnset) {
  const glm::dvec3 ratios = direction.isSet() ? coordinatesOf(direction.instance()[0]) : ifUnset;
  return glm::length(ratios) > 0 ? glm::normalize(ratios) : ifUnset;
}

glm::dmat4 turnOf(const Instance& axes) {
  const bool isFlat = axes.type() == "IFCAXIS2PLACEMENT2D";
  if (!axes.type().starts_with("IFCAXIS2PLACEMENT")) failUnsupported(axes);
  const glm::dvec3 z = isFlat ? kZ : directionOf(axes[1], kZ);
  const glm::dvec3 x = xAxisFor(z, directionOf(axes[isFlat ? 1 : 2], kX));
  return frame(x, glm::cross(z, x), z, glm::dvec3(0));
}

glm::dmat4 axesOf(const Value& placement, const IfcModel& model) {
  if (!placement.isSet()) return glm::identity<glm::dmat4>();
  const Instance axes = placement.instance();
  glm::dmat4 turn = turnOf(axes);
  if (axes.type() == "IFCAXIS2PLACEMENTLINEAR") return frameOfDistance(axes[0].instance(), model) * turn;
  turn[3] = glm::dvec4(pointOf(axes[0], model), 1);
  return turn;
}

glm::dmat4 transformationOf(const Value& transformation, const IfcModel& model) {
  if (!transformation.isSet()) return glm::identity<glm::dmat4>();
  const Instance change = transformation.instance();
  const bool isFlat = change.type().starts_with("IFCCARTESIANTRANSFORMATIONOPERATOR2D");
  const glm::dvec3 z = isFlat ? kZ : directionOf(change[4], kZ);
  const glm::dvec3 x = xAxisFor(z, directionOf(change[0], isFlat ? glm::cross(directionOf(change[1], kY), kZ) : kX));
  // The second axis only chooses a side, which is how a mirror is written. In space it is Y unless stated, whatever the
  // other two are.
  const glm::dvec3 rightHandedY = glm::cross(z, x);
  const bool mirrors = glm::dot(directionOf(change[1], isFlat ? rightHandedY : kY), rightHandedY) < -1e-9;
  const glm::dvec3 y = mirrors ? -rightHandedY : rightHandedY;
  const double scale = change[3].numberOr(1);
  return frame(x * scale, y * change[isFlat ? 4 : 5].numberOr(scale), z * change[6].numberOr(scale),
               pointOf(change[2], model));
}

glm::dmat4 placementOfProduct(const Instance& product, const IfcModel& model) {
  return objectPlacementOf(product[5], model);
}

}  // namespace gangway::packing
