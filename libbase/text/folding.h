#pragma once

#include <string>
#include <string_view>

namespace gangway::inline base {

/// Sets `folded` to a form in which texts are equal if they differ only in letter case, in how accents are encoded, or
/// in width (Unicode's NFKC_Casefold). Of text that is not UTF-8, only the ASCII is folded.
void fold(std::string_view text, std::string& folded);
[[nodiscard]] std::string folded(std::string_view text);

}  // namespace gangway::inline base
