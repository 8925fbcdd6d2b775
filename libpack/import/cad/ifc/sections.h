#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// An IfcProfileDef as flat regions. A composite profile has several. Throws BadInstance.
[[nodiscard]] std::vector<Section> sectionsOf(const Instance& profile, const IfcModel& model);

/// A closed curve in the XY plane, without a last point that repeats the first. Throws BadInstance.
[[nodiscard]] std::vector<glm::dvec2> outlineOf(const Instance& curve, const IfcModel& model);

}  // namespace gangway::packing
