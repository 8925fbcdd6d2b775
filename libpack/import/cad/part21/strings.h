#pragma once

#include <string>
#include <string_view>

namespace gangway::packing {

/// What stands between the quotes of an ISO 10303-21 string, without its escapes. Both are UTF-8. A backslash that
/// begins no escape stands for itself.
[[nodiscard]] std::string decodeExchangeString(std::string_view written);

/// The reverse, in ASCII alone.
[[nodiscard]] std::string encodeExchangeString(std::string_view utf8);

}  // namespace gangway::packing
