#include "libpack/import/text/number_parser.h"

#include <fast_float/fast_float.h>

#include <limits>

#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

bool mayGroupThousands(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  const std::size_t comma = word.find(',');
  return comma >= 1 && comma <= 3 && word.size() == comma + 4 && word.front() != '0' &&
         std::ranges::count_if(word, isDigit) == std::ssize(word) - 1;
}

}  // namespace

bool NumberParser::takeAny(std::string_view& text, double& number) {
  const char* end = text.data() + text.size();
  const auto [stop, error] = fast_float::from_chars(text.data(), end, number);
  if (error != std::errc() || (stop != end && !isSpace(*stop))) return takeUnusual(text, number);
  text.remove_prefix(stop - text.data());
  return true;
}

bool NumberParser::takeUnusual(std::string_view& text, double& number) {
  std::string_view rest = text;
  std::string word = lowerCase(takeWord(rest));
  if (word.starts_with('+') && !word.starts_with("+-")) word.erase(0, 1);
  if (word.starts_with("1.#") || word.starts_with("-1.#")) {
    number = std::numeric_limits<double>::quiet_NaN();
    text = rest;
    return true;
  }
  const bool hasComma = word.find(',') != std::string::npos;
  if (word.ends_with(',') || (!sawDecimalComma_ && mayGroupThousands(word))) return false;
  std::ranges::replace(word, ',', '.');
  std::ranges::replace(word, 'd', 'e');
  const auto [stop, error] = fast_float::from_chars(word.data(), word.data() + word.size(), number);
  if (error != std::errc() || stop != word.data() + word.size()) return false;
  sawDecimalComma_ = sawDecimalComma_ || hasComma;
  text = rest;
  return true;
}

std::string NumberParser::whyRefused(std::string_view text) {
  const std::string_view word = takeWord(text);
  if (word.empty()) return "a number is missing";
  if (mayGroupThousands(word)) return "the comma in " + quotedText(word) + " could mark decimals or thousands";
  return quotedText(word) + " is not a number";
}

}  // namespace gangway::packing
