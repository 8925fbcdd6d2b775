#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace gangway::packing {

// Keywords of CAD formats are ASCII, and must compare the same under any locale.

[[nodiscard]] constexpr char asciiUpper(char letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
}

[[nodiscard]] inline std::string asciiUpper(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) letter = asciiUpper(letter);
  return upper;
}

[[nodiscard]] inline bool sameLetters(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return asciiUpper(x) == asciiUpper(y); });
}

[[nodiscard]] inline std::string_view withoutBlankEnds(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

}  // namespace gangway::packing
