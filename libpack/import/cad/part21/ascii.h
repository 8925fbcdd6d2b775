#pragma once

#include <algorithm>
#include <string_view>

#include "libbase/text/ascii.h"

namespace gangway::packing {

[[nodiscard]] inline std::string_view withoutBlankEnds(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

}  // namespace gangway::packing
