#include "libpack/import/cad/part21/strings.h"

#include <fmt/core.h>
#include <utf8.h>

#include <charconv>
#include <optional>

#include "libbase/text/decoding/encodings.h"
#include "libpack/import/cad/part21/ascii.h"

namespace gangway::packing {
namespace {

std::optional<char32_t> hexadecimal(std::string_view digits) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

/// One byte of ISO 8859, whose parts a string names from A. Exporters mean Windows-1252 by the first.
std::string fromCodePage(char byte, char page) {
  return decodedAs(page == 'A' ? std::string(kDefaultEncoding) : fmt::format("ISO-8859-{}", page - 'A' + 1),
                   {&byte, 1});
}

/// Appends a run such as `\X2\00DF\X0\`, and gives its length, or 0 if it is malformed.
std::size_t takeWideRun(std::string_view text, std::size_t digits, std::string& decoded) {
  std::string bytes;
  std::size_t at = 4;
  for (; !sameLetters(text.substr(at, 4), "\\X0\\"); at += digits) {
    const auto unit = at + digits <= text.size() ? hexadecimal(text.substr(at, digits)) : std::nullopt;
    if (!unit) return 0;
    for (std::size_t left = digits / 2; left > 0; --left) bytes += static_cast<char>(*unit >> (8 * (left - 1)));
  }
  decoded += decodedAs(digits == 4 ? "UTF-16BE" : "UTF-32BE", bytes);
  return at + 4;
}

/// Appends the escape that begins `text`, and gives its length, or 0 if there is none.
std::size_t takeEscape(std::string_view text, char& page, std::string& decoded) {
  if (text.starts_with("\\\\")) {
    decoded += '\\';
    return 2;
  }
  if (sameLetters(text.substr(0, 4), "\\X2\\")) return takeWideRun(text, 4, decoded);
  if (sameLetters(text.substr(0, 4), "\\X4\\")) return takeWideRun(text, 8, decoded);
  if (text.size() >= 5 && sameLetters(text.substr(0, 3), "\\X\\")) {
    const auto byte = hexadecimal(text.substr(3, 2));
    if (byte) decoded += fromCodePage(static_cast<char>(*byte), 'A');
    return byte ? 5 : 0;
  }
  if (text.size() >= 4 && text.starts_with("\\S\\")) {
    decoded += fromCodePage(static_cast<char>(text[3] | 0x80), page);
    return text.substr(3, 2) == "''" ? 5 : 4;
  }
  if (text.size() >= 4 && text.starts_with("\\P") && text[2] >= 'A' && text[2] <= 'I' && text[3] == '\\') {
    page = text[2];
    return 4;
  }
  return 0;
}

}  // namespace

std::string decodeExchangeString(std::string_view written) {
  // Exporters wrap long lines anywhere, even inside an escape, and the standard gives the break no meaning.
  std::string unwrapped(written);
  std::erase_if(unwrapped, [](char letter) { return letter == '\r' || letter == '\n'; });
  std::string decoded;
  char page = 'A';
  for (std::string_view rest = unwrapped; !rest.empty();) {
    std::size_t length = rest.front() == '\\' ? takeEscape(rest, page, decoded) : 0;
    if (length == 0) {
      decoded += rest.front();
      length = rest.starts_with("''") ? 2 : 1;
    }
    rest.remove_prefix(length);
  }
  // A malformed escape may have cut a character in two.
  return utf8::replace_invalid(decoded);
}

std::string encodeExchangeString(std::string_view text) {
  std::u16string units;
  utf8::utf8to16(text.begin(), text.end(), std::back_inserter(units));
  std::string written;
  bool inRun = false;
  for (const char16_t unit : units) {
    const bool plain = unit >= ' ' && unit <= '~' && unit != '\'' && unit != '\\';
    if (plain == inRun) written += inRun ? "\\X0\\" : "\\X2\\";
    inRun = !plain;
    written += plain ? std::string(1, static_cast<char>(unit)) : fmt::format("{:04X}", static_cast<unsigned>(unit));
  }
  return inRun ? written + "\\X0\\" : written;
}

}  // namespace gangway::packing
