#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// An item that lists its flat faces: a faceted B-rep, a surface model or a tessellated face set. Nothing for any other
/// item. A face that cannot be filled is left out and described in `fault`. Throws BadInstance.
[[nodiscard]] std::optional<std::vector<Mesh>> meshesOfFaces(const Instance& item, const IfcModel& model,
                                                             std::string& fault);

}  // namespace gangway::packing
