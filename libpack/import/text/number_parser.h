#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "libpack/import/text/words.h"

namespace gangway::packing {

/// Reads one file's numbers, the same under any locale, as programs really write them: with a leading `+`, a Fortran
/// exponent (1.5D+02), Microsoft's NaN and infinity (-1.#IND00), or a decimal comma.
///
/// 1,500 could have a thousands separator, so it is taken only after a number that has a decimal comma beyond doubt.
class NumberParser {
 public:
  /// Removes the first word from `text` if it is a number. Otherwise it removes only the spaces before it.
  [[nodiscard, gnu::always_inline]] bool take(std::string_view& text, double& number) {
    skipSpaces(text);
    if (takeShortDecimal(text, number)) return true;
    // Copies, so that the caller's own can stay in registers.
    std::string_view rest = text;
    double found = 0;
    if (!takeAny(rest, found)) return false;
    text = rest;
    number = found;
    return true;
  }

  [[nodiscard]] bool sawDecimalComma() const { return sawDecimalComma_; }

  /// Why `take` has just refused the first word of `text`, as the cause in a message.
  [[nodiscard]] static std::string whyRefused(std::string_view text);

 private:
  /// Nearly all of a mesh is numbers like -12.345678 or 1.234568e+01. Their digits and their power of ten are both
  /// exact as doubles, so one division gives the nearest double (Clinger, 1990), with no call into the library.
  [[gnu::always_inline]] static bool takeShortDecimal(std::string_view& text, double& number) {
    static constexpr std::array kPowers = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                           1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (text.empty()) return false;
    const bool negative = text.front() == '-';
    std::string_view rest = text;
    rest.remove_prefix(negative ? 1 : 0);
    std::uint64_t digits = 0;
    const std::size_t wholeCount = takeDigits(rest, digits);
    std::size_t decimalCount = 0;
    if (rest.starts_with('.')) {
      rest.remove_prefix(1);
      decimalCount = takeManyDigits(rest, digits);
    }
    if (wholeCount == 0 || wholeCount + decimalCount >= kPowers.size()) return false;
    if (!rest.empty() && !isSpace(rest.front()) && !takeSmallExponent(rest, decimalCount)) return false;
    if (decimalCount >= kPowers.size()) return false;
    number = static_cast<double>(static_cast<std::int64_t>(digits)) / kPowers[decimalCount] * (negative ? -1 : 1);
    text = rest;
    return true;
  }

  /// Moves the decimal point. An exponent that is too large wraps `decimalCount` round, out of range.
  [[gnu::always_inline]] static bool takeSmallExponent(std::string_view& text, std::size_t& decimalCount) {
    if (text.size() < 3 || lowerCase(text[0]) != 'e' || (text[1] != '+' && text[1] != '-')) return false;
    const bool negative = text[1] == '-';
    text.remove_prefix(2);
    std::uint64_t exponent = 0;
    const std::size_t count = takeDigits(text, exponent);
    decimalCount += negative ? exponent : -exponent;
    return count >= 1 && count <= 3 && (text.empty() || isSpace(text.front()));
  }

  bool takeAny(std::string_view& text, double& number);
  bool takeUnusual(std::string_view& text, double& number);

  bool sawDecimalComma_ = false;
};

}  // namespace gangway::packing
