#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "libbase/text/ascii.h"

namespace gangway::packing {

/// Control characters count as spaces, which covers tabs and the Ctrl-Z that ends some DOS files.
[[nodiscard, gnu::always_inline]] constexpr bool isSpace(char c) { return static_cast<unsigned char>(c) <= ' '; }
[[nodiscard, gnu::always_inline]] constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

/// Whether `word` is `keyword`, which is given in lower case, in any letter case.
[[nodiscard]] constexpr bool isKeyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, [](char a, char b) { return lowerCase(a) == b; });
}

[[gnu::always_inline]] constexpr void skipSpaces(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && isSpace(text[count])) ++count;
  text.remove_prefix(count);
}

[[nodiscard]] constexpr std::string_view trimmed(std::string_view text) {
  skipSpaces(text);
  while (!text.empty() && isSpace(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first word from `text`. Empty if there is none.
constexpr std::string_view takeWord(std::string_view& text) {
  skipSpaces(text);
  std::size_t length = 0;
  while (length < text.size() && !isSpace(text[length])) ++length;
  const std::string_view word(text.data(), length);
  text.remove_prefix(length);
  return word;
}

/// Removes the digits at the front of `text`, and appends them to `number`, which may wrap. Returns how many there
/// were.
[[gnu::always_inline]] constexpr std::size_t takeDigits(std::string_view& text, std::uint64_t& number) {
  std::size_t count = 0;
  for (; count < text.size() && isDigit(text[count]); ++count) number = number * 10 + (text[count] - '0');
  text.remove_prefix(count);
  return count;
}

/// The same, and quicker where there are likely to be four or more: it converts up to eight at once, as the bytes of
/// one integer, without a branch for each.
[[gnu::always_inline]] inline std::size_t takeManyDigits(std::string_view& text, std::uint64_t& number) {
  static_assert(std::endian::native == std::endian::little);
  static constexpr std::array<std::uint64_t, 8> kPowers = {1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000};
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  std::uint64_t bytes = 0;
  if (text.size() < sizeof(bytes)) return takeDigits(text, number);
  std::memcpy(&bytes, text.data(), sizeof(bytes));
  bytes ^= '0' * kEachByte;
  // A digit is now 0 to 9, and any other byte has its top bit set in one of these.
  const std::uint64_t others = (bytes | (bytes + (0x80 - 10) * kEachByte)) & (0x80 * kEachByte);
  const std::size_t count = std::countr_zero(others) / 8;
  if (count == 0 || count == sizeof(bytes)) return takeDigits(text, number);
  bytes <<= 8 * (sizeof(bytes) - count);
  // Digits become pairs, pairs fours, and fours the whole.
  bytes = (bytes * 10 + (bytes >> 8)) & 0x00FF00FF00FF00FF;
  bytes = (bytes * 100 + (bytes >> 16)) & 0x0000FFFF0000FFFF;
  bytes = (bytes * 10'000 + (bytes >> 32)) & 0xFFFFFFFF;
  number = number * kPowers[count] + bytes;
  text.remove_prefix(count);
  return count;
}

/// Without the double quotes round it, if it has them.
[[nodiscard]] constexpr std::string_view unquoted(std::string_view text) {
  return text.size() >= 2 && text.front() == '"' && text.back() == '"' ? text.substr(1, text.size() - 2) : text;
}

/// In Shift-JIS, GBK and Big5 the second byte of a character may be that of a backslash or a bracket, which is what it
/// becomes if the text is read in another code page. Whether the sign at `at` may be such a half.
[[nodiscard]] constexpr bool mayEndCharacter(std::string_view text, std::size_t at) {
  return at > 0 && !isAscii(text[at - 1]);
}

/// For a quote after such a backslash: whether it ends its string, going by the text after it. It does if the next
/// quote on the line starts another string, or if there is none.
[[nodiscard]] constexpr bool endsString(std::string_view after) {
  const std::size_t next = after.find_first_of("\"\r\n");
  if (next == std::string_view::npos || after[next] != '"') return true;
  return next > 0 && (isSpace(after[next - 1]) || after[next - 1] == '[' || after[next - 1] == ',');
}

/// A piece of a user's file for a message: in quotes, short, UTF-8, and with invisible characters spelled out.
[[nodiscard]] std::string quotedText(std::string_view text);

}  // namespace gangway::packing
