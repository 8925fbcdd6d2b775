#include "libbase/text/decoding/encodings.h"

#include <iconv.h>
#include <utf8.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <map>
#include <memory>
#include <stdexcept>

#include "libbase/text/ascii.h"

namespace gangway::inline base {
namespace {

/// What iconv calls it. Empty if it cannot be a name.
std::string iconvNameOf(std::string_view name) {
  // Windows writes more characters under these names than their standards have, and keeps 0x5C a backslash.
  static const std::map<std::string, std::string> kOnWindows{
      {"SHIFTJIS", "CP932"}, {"SJIS", "CP932"},    {"XSJIS", "CP932"},       {"MSKANJI", "CP932"}, {"GB2312", "CP936"},
      {"EUCKR", "CP949"},    {"KSC5601", "CP949"}, {"KSC56011987", "CP949"}, {"CP65001", "UTF-8"}};
  std::string plain = asciiUpper(name);
  std::erase_if(plain, [](char c) { return c == '-' || c == '_' || c == ' '; });
  const auto isLetterOrDigit = [](char c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); };
  if (plain.empty() || !std::ranges::all_of(plain, isLetterOrDigit)) return {};
  if (const auto known = kOnWindows.find(plain); known != kOnWindows.end()) return known->second;
  for (const std::string_view prefix : {"CP", "WINDOWS", "WIN", "ANSI", "DOS", ""}) {
    if (plain.starts_with(prefix) && plain.find_first_not_of("0123456789", prefix.size()) == std::string::npos)
      return "CP" + plain.substr(prefix.size());
  }
  return asciiUpper(name);
}

/// Null if there is none. Each is kept, since opening one loads a module.
iconv_t converterFrom(std::string_view encoding) {
  using Converter = std::unique_ptr<void, int (*)(iconv_t)>;
  thread_local std::map<std::string, Converter, std::less<>> converters;
  if (const auto known = converters.find(encoding); known != converters.end()) return known->second.get();
  const std::string name = iconvNameOf(encoding);
  if (name.empty()) return nullptr;
  iconv_t converter = ::iconv_open("UTF-8", name.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return nullptr;
  converters.emplace(encoding, Converter(converter, ::iconv_close));
  return converter;
}

}  // namespace

bool isCodePage(std::string_view name) {
  // UTF-7 and ISO-2022 give other meanings to the signs at its end.
  constexpr std::string_view kSample = "Az09 \n.,'\"/#+-\x1B(B";
  return converterFrom(name) != nullptr && decodedAs(name, kSample) == kSample;
}

bool isSameEncoding(std::string_view a, std::string_view b) { return iconvNameOf(a) == iconvNameOf(b); }

std::size_t asciiBytesAtStartOf(std::string_view bytes) {
  constexpr std::uint64_t kTopBits = 0x8080808080808080;
  std::size_t count = 0;
  for (std::array<std::uint64_t, 4> words{}; count + sizeof words <= bytes.size(); count += sizeof words) {
    std::memcpy(words.data(), bytes.data() + count, sizeof words);
    if (((words[0] | words[1] | words[2] | words[3]) & kTopBits) != 0) break;
  }
  while (count < bytes.size() && isAscii(bytes[count])) ++count;
  return count;
}

bool isUtf8(std::string_view bytes) {
  while (!bytes.empty()) {
    bytes.remove_prefix(asciiBytesAtStartOf(bytes));
    const std::string_view::iterator end = std::ranges::find_if(bytes, [](char c) { return isAscii(c); });
    if (!utf8::is_valid(bytes.begin(), end)) return false;
    bytes = {end, bytes.end()};
  }
  return true;
}

Decoding appendDecoded(std::string_view encoding, std::string_view bytes, std::string& text, bool isLast) {
  iconv_t converter = converterFrom(encoding);
  if (converter == nullptr) throw std::runtime_error("this system's iconv lacks " + std::string(encoding));
  const std::size_t unitBytes = encoding.starts_with("UTF-16") ? 2 : encoding.starts_with("UTF-32") ? 4 : 1;
  Decoding decoding{.leftBytes = bytes.size()};
  char* in = const_cast<char*>(bytes.data());
  // Returns errno. Without a source, it gives up a letter that was held back in case an accent followed.
  const auto convert = [&](char** source) {
    std::array<char, 4096> piece;
    char* out = piece.data();
    std::size_t roomBytes = piece.size();
    const bool failed = ::iconv(converter, source, &decoding.leftBytes, &out, &roomBytes) == SIZE_MAX;
    const int error = failed ? errno : 0;
    text.append(piece.data(), out);
    return error;
  };
  while (decoding.leftBytes > 0) {
    const int error = convert(&in);
    if (error == E2BIG) continue;
    convert(nullptr);
    if (error == 0 || (error == EINVAL && !isLast)) break;
    decoding.isSound = false;
    // CP949's converter has already stepped over some of the pairs that it refuses.
    if (decoding.leftBytes == 0) break;
    utf8::append(unitBytes > 1 ? U'\uFFFD' : char32_t{static_cast<unsigned char>(*in)}, std::back_inserter(text));
    const std::size_t skippedBytes = std::min(unitBytes, decoding.leftBytes);
    in += skippedBytes;
    decoding.leftBytes -= skippedBytes;
  }
  return decoding;
}

std::string decodedAs(std::string_view encoding, std::string_view bytes) {
  std::string text;
  appendDecoded(encoding, bytes, text);
  return text;
}

}  // namespace gangway::inline base
