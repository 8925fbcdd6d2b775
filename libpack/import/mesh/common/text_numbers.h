#pragma once

#include <glm/vec3.hpp>
#include <string_view>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/line_reader.h"
#include "libpack/import/text/number_parser.h"

namespace gangway::packing {

[[noreturn]] inline void refuseNumber(std::string_view text) {
  throw BadContent(NumberParser::whyRefused(text),
                   text.empty() ? kCopyAgain : "write numbers like -1234.5, with spaces between them");
}

/// Removes the first word from `text`. Throws BadContent unless it is a number.
[[nodiscard]] inline double takeNumber(NumberParser& parser, std::string_view& text) {
  double number = 0;
  if (!parser.take(text, number)) refuseNumber(text);
  return number;
}

[[nodiscard]] inline glm::dvec3 takeVector(NumberParser& parser, std::string_view& text) {
  return {takeNumber(parser, text), takeNumber(parser, text), takeNumber(parser, text)};
}

inline void warnOfDecimalCommas(ReadLog& log, const NumberParser& parser) {
  if (parser.sawDecimalComma()) warnOnce(log, "commas in its numbers are read as decimal points");
}

/// For formats with no closing word, in which a number that has lost its last digits is still a number.
inline void warnOfOpenLastLine(ReadLog& log) { warnOnce(log, "its last line has no line end, so it may be cut short"); }

}  // namespace gangway::packing
