#include "tests/fuzz/driver/text_mutator.h"

#include <array>
#include <string_view>

namespace gangway {
namespace {

constexpr std::array kExtremes{"0",
                               "1",
                               "-1",
                               "2",
                               "3",
                               "4",
                               "0.",
                               "-1.",
                               "0.5",
                               "255",
                               "256",
                               "65535",
                               "65536",
                               "1000000",
                               "2147483647",
                               "2147483648",
                               "-2147483648",
                               "4294967295",
                               "4294967296",
                               "9223372036854775807",
                               "-9223372036854775808",
                               "18446744073709551615",
                               "1.e-320",
                               "1.0e-160",
                               "1.0e-30",
                               "1.0e-9",
                               "1.0e5",
                               "1.0e9",
                               "2.0e11",
                               "9.0e14",
                               "1.0e19",
                               "1.0e39",
                               "1.0e160",
                               "1.7e308",
                               "-1.7e308",
                               "1.0e999",
                               "nan",
                               "inf"};

struct Piece {
  std::size_t at = 0;
  std::size_t size = 0;
};

/// The first at or after a random place. Its size is 0 if there is none.
Piece anyNumber(const std::string& text, std::minstd_rand& random) {
  constexpr std::string_view kLetters = "0123456789.+-eE";
  const std::size_t digit = text.find_first_of("0123456789", random() % text.size());
  if (digit == std::string::npos) return {};
  const std::size_t at = text.find_last_not_of("0123456789.-", digit) + 1;
  return {at, std::min(text.find_first_not_of(kLetters, digit), text.size()) - at};
}

Piece anyLine(const std::string& text, std::minstd_rand& random) {
  const std::size_t at = text.rfind('\n', random() % text.size()) + 1;
  return {at, std::min(text.find('\n', at), text.size() - 1) + 1 - at};
}

}  // namespace

bool mutateText(std::string& text, std::minstd_rand& random) {
  if (text.empty()) return false;
  const auto choice = random() % 8;
  const Piece piece = choice < 6 ? anyNumber(text, random) : anyLine(text, random);
  if (piece.size == 0) return false;
  const std::string old = text.substr(piece.at, piece.size);
  if (choice < 4) {
    text.replace(piece.at, piece.size, kExtremes[random() % kExtremes.size()]);
  } else if (choice < 6) {
    const Piece other = anyNumber(text, random);
    text.replace(other.at, other.size, old);
  } else {
    if (random() % 2 == 0) text.erase(piece.at, piece.size);
    if (choice == 7 && !text.empty()) text.insert(anyLine(text, random).at, old);
  }
  return true;
}

}  // namespace gangway
