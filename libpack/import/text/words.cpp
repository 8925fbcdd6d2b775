#include "libpack/import/text/words.h"

#include <fmt/core.h>
#include <utf8.h>

#include <iterator>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {
namespace {

bool isInvisible(char32_t c) {
  return c < ' ' || (c >= 0x7F && c <= 0xA0) || (c >= 0x2000 && c <= 0x200F) || (c >= 0x2028 && c <= 0x202F) ||
         c == 0xFEFF;
}

}  // namespace

std::string quotedText(std::string_view text) {
  constexpr int kMaxCharacters = 80;
  const std::string valid = toUtf8(text);
  std::string quoted = "\"";
  auto next = valid.begin();
  for (int count = 0; next != valid.end() && count < kMaxCharacters; ++count) {
    const char32_t c = utf8::next(next, valid.end());
    if (isInvisible(c)) {
      quoted += fmt::format("<U+{:04X}>", static_cast<unsigned>(c));
    } else {
      utf8::append(c, std::back_inserter(quoted));
    }
  }
  return quoted + (next == valid.end() ? "\"" : "...\"");
}

}  // namespace gangway::packing
