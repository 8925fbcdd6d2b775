#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace gangway::inline base {

// Encodings by name, on the C library's iconv.

constexpr std::string_view kDefaultEncoding = "Windows-1252";
/// What the zip format prescribes for a name that is not marked as UTF-8.
constexpr std::string_view kZipEncoding = "CP437";

/// Whether `name` is a known encoding in which ASCII is itself, as in UTF-8 and in the code pages of Windows.
[[nodiscard]] bool isCodePage(std::string_view name);
constexpr const char* kNameACodePage =
    "use one that `iconv -l` lists, such as cp1251, shift-jis or gbk; UTF-16 needs none";
[[nodiscard]] bool isSameEncoding(std::string_view a, std::string_view b);

[[nodiscard]] std::size_t asciiBytesAtStartOf(std::string_view bytes);
[[nodiscard]] bool isUtf8(std::string_view bytes);

struct Decoding {
  /// At the end, of a character that is not whole.
  std::size_t leftBytes = 0;
  /// Every byte had a meaning.
  bool isSound = true;
};

/// Appends the whole characters of `bytes` to `text` as UTF-8. In a code page, a byte with no meaning becomes the
/// character of its number, so that names which differ still do. In UTF-16 or UTF-32, a broken unit becomes U+FFFD.
Decoding appendDecoded(std::string_view encoding, std::string_view bytes, std::string& text, bool isLast = true);
[[nodiscard]] std::string decodedAs(std::string_view encoding, std::string_view bytes);

}  // namespace gangway::inline base
