#pragma once

#include "libpack/import/read_context.h"

namespace gangway::packing {

/// Reads the surfaces in the model space of a text or binary DXF file, grouped by layer.
void readDxf(const ReadContext& context);

}  // namespace gangway::packing
