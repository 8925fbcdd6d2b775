#pragma once

#include "libpack/import/cad/ifc/model/model.h"

namespace gangway::packing {

// Curves that things are measured along, as roads and railways are. Each throws BadInstance.

/// `curveOf` the curve that an attribute of `owner` names, but made only once.
[[nodiscard]] const Curve& alignmentOf(const Instance& owner, std::size_t attribute, const IfcModel& model);

/// An IfcCurveSegment, whose parameter is its length in the file's unit. It is empty if it has no length.
[[nodiscard]] Curve curveOfSegment(const Instance& segment, const IfcModel& model);

/// A curve that follows another: with a gradient, with cant, or at an offset.
[[nodiscard]] Curve derivedCurveOf(const Instance& curve, const IfcModel& model);

/// X is the tangent, Y is to the left and Z is upwards, as far as the slope and the cant allow.
[[nodiscard]] glm::dmat4 frameAlong(const glm::dvec3& point, const glm::dvec3& tangent, double cantRadians);

/// What an IfcPointByDistanceExpression states.
struct Distance {
  double parameter = 0;
  /// In the frame that is there.
  glm::dvec3 offset{0};
};
[[nodiscard]] Distance distanceOf(const Instance& expression, const Curve& curve, const IfcModel& model);
[[nodiscard]] glm::dmat4 frameOfDistance(const Instance& expression, const IfcModel& model);

}  // namespace gangway::packing
