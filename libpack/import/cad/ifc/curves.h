#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// In metres.
using Polyline = std::vector<glm::dvec3>;

/// IFC's usual precision. The ends of neighbouring segments are computed apart, and differ by up to this.
constexpr double kSamePointMetres = 1e-5;

/// Appends `more`, but no point that is the same as the one before it.
void extend(Polyline& line, const Polyline& more);

/// A bounded curve or a whole conic, within the model's fineness. Throws BadInstance.
///
/// IFC++'s own curves are not used: it lacks IfcIndexedPolyCurve, ignores the sense of a segment, and misplaces the
/// ends of trimmed lines and ellipses.
[[nodiscard]] Polyline polylineOf(const Instance& curve, const IfcModel& model);

/// The stretch of a directrix between two parameters, either of which may be unset. Throws BadInstance.
[[nodiscard]] Polyline polylineBetween(const Instance& curve, const Value& start, const Value& end,
                                       const IfcModel& model);

}  // namespace gangway::packing
