#include "libpack/import/text/utf8.h"

#include <utf8.h>

#include <array>
#include <iterator>

namespace gangway::packing {
namespace {

/// Windows-1252 differs from the first 256 code points only from 0x80 to 0x9F.
constexpr unsigned kFirstDifferentByte = 0x80;
constexpr std::array<char16_t, 32> kDifferentCodePoints = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

char32_t codePointOf(unsigned char byte) {
  const unsigned place = byte - kFirstDifferentByte;
  return place < kDifferentCodePoints.size() ? kDifferentCodePoints[place] : byte;
}

}  // namespace

std::string toUtf8(std::string_view bytes) {
  if (utf8::is_valid(bytes.begin(), bytes.end())) return std::string(bytes);
  std::string text;
  for (const char byte : bytes) utf8::append(codePointOf(static_cast<unsigned char>(byte)), std::back_inserter(text));
  return text;
}

}  // namespace gangway::packing
