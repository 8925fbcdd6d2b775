#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "libpack/import/read_context.h"

namespace gangway::packing {

/// Takes "mm", "cm", "m", "in" or "ft", or the word in full, in any letter case.
[[nodiscard]] std::optional<double> metresPerUnitOf(std::string_view name);
/// "mm", say, or a length such as "0.1 m" for a unit that has no name here.
[[nodiscard]] std::string nameOfUnit(double metresPerUnit);

/// Takes "y" or "z", in either letter case.
[[nodiscard]] std::optional<UpAxis> upAxisOf(std::string_view name);

}  // namespace gangway::packing
