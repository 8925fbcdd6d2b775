#pragma once

#include <string>
#include <string_view>

namespace gangway::packing {

/// UTF-8 for code points or UTF-16 units. What is not a character becomes U+FFFD.
[[nodiscard]] std::string utf8FromUnits(std::u32string_view units);

/// UTF-8 for what stands between the quotes of an ISO 10303-21 string. Bytes past ASCII, which the standard forbids and
/// exporters write, are taken as UTF-8 or Windows-1252. A backslash that begins no escape stands for itself.
[[nodiscard]] std::string decodeExchangeString(std::string_view written);

/// The reverse, in ASCII alone.
[[nodiscard]] std::string encodeExchangeString(std::string_view utf8);

}  // namespace gangway::packing
