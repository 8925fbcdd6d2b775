#pragma once

#include "libbase/bytes.h"
#include "libpack/mesh/patch.h"

namespace gangway::packing {

// A patch as it lies in the work folder, where speed matters more than size. Nothing is lost.
void encodePatch(const Patch& patch, ByteWriter& out);
[[nodiscard]] Patch decodePatch(ByteReader& in);

}  // namespace gangway::packing
