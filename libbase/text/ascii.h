#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace gangway::inline base {

// For the keywords of file formats, which are ASCII under any locale. Names that people write are compared by
// folding.h.

[[nodiscard]] constexpr bool isAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }
[[nodiscard]] constexpr char lowerCase(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
[[nodiscard]] constexpr char asciiUpper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

[[nodiscard]] constexpr bool isAscii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return isAscii(c); });
}

[[nodiscard]] inline std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = lowerCase(c);
  return lower;
}

[[nodiscard]] inline std::string asciiUpper(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = asciiUpper(c);
  return upper;
}

[[nodiscard]] constexpr bool sameLetters(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return lowerCase(x) == lowerCase(y); });
}

}  // namespace gangway::inline base
