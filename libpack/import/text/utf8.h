#pragma once

#include <string>
#include <string_view>

namespace gangway::packing {

/// Gives valid UTF-8 unchanged. Anything else is decoded as Windows-1252, in which every byte has a meaning.
[[nodiscard]] std::string toUtf8(std::string_view bytes);

}  // namespace gangway::packing
