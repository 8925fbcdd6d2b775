#pragma once

#include <cstdint>

#include "libbase/colour.h"

namespace gangway::packing {

/// The colour of an index that the file does not define, after the names in AVEVA's default table.
[[nodiscard]] Colour defaultRvmColour(std::uint32_t index);

}  // namespace gangway::packing
