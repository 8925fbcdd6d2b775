#pragma once

#include <filesystem>
#include <map>

#include "libpack/import/cad/ifc/element.h"
#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// Has IfcConvert make `products`, and gives the geometry of each. Shared shapes go to the context's sink.
/// A product that it does not deliver, for whatever reason, has a fault.
[[nodiscard]] std::map<InstanceId, ElementGeometry> runIfcConvert(const std::filesystem::path& program,
                                                                  const std::vector<Instance>& products,
                                                                  const IfcModel& model, const ReadContext& context);

}  // namespace gangway::packing
