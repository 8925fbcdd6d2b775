#include "libbase/text/folding.h"

#include <utf8proc.h>

#include <cstdlib>
#include <memory>

#include "libbase/text/ascii.h"

namespace gangway::inline base {

void fold(std::string_view text, std::string& folded) {
  folded = text;
  for (char& letter : folded) letter = lowerCase(letter);
  if (isAscii(text)) return;
  // NOLINTNEXTLINE(bugprone-suspicious-enum-usage): the options are flags.
  constexpr int kOptions = UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                                             &bytes, static_cast<utf8proc_option_t>(kOptions));
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  if (size >= 0) folded.assign(reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size));
}

std::string folded(std::string_view text) {
  std::string result;
  fold(text, result);
  return result;
}

}  // namespace gangway::inline base
