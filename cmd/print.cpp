#include "cmd/print.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <cstdio>

namespace gangway::cmd {

std::string printable(std::string_view text) {
  if (std::ranges::all_of(text, [](char letter) { return letter >= ' ' && letter <= '~'; })) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const std::string_view::iterator invalid = utf8::find_invalid(text.begin(), text.end());
    for (auto at = text.begin(); at != invalid;) {
      const std::uint32_t code = utf8::unchecked::next(at);
      if (code < 0x20) {
        result += fmt::format("\\x{:02x}", code);
      } else if (code >= 0x7F && code < 0xA0) {
        result += fmt::format("\\u{:04x}", code);
      } else {
        utf8::unchecked::append(code, std::back_inserter(result));
      }
    }
    if (invalid == text.end()) break;
    // A file's name may hold any byte, and to some terminals one such is a control.
    result += fmt::format("\\x{:02x}", static_cast<unsigned char>(*invalid));
    text = {invalid + 1, text.end()};
  }
  return result;
}

void printMessage(std::string_view message) { std::fputs(("gangway: " + printable(message) + "\n").c_str(), stderr); }

}  // namespace gangway::cmd
