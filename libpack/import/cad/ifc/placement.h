#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

// Lengths come out in metres. Each throws BadInstance.

/// A list of two or three numbers.
[[nodiscard]] glm::dvec3 coordinatesOf(const Value& list);
[[nodiscard]] glm::dvec3 pointOf(const Value& cartesianPoint, const IfcUnits& units);
/// Of length one.
[[nodiscard]] glm::dvec3 directionOf(const Value& direction, const glm::dvec3& ifUnset);

/// An IfcAxis2Placement2D or 3D, or the identity if it is not set.
[[nodiscard]] glm::dmat4 axesOf(const Value& placement, const IfcUnits& units);
/// Any IfcCartesianTransformationOperator. It may mirror and scale.
[[nodiscard]] glm::dmat4 transformationOf(const Value& transformation, const IfcUnits& units);
/// Where a product is in the model.
[[nodiscard]] glm::dmat4 placementOfProduct(const Instance& product, const IfcUnits& units);

}  // namespace gangway::packing
