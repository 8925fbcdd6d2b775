#include "libpack/import/mesh/obj/statements.h"

#include <fmt/core.h>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/utf8.h"

namespace gangway::packing::obj {

std::string_view Statements::joinLines(std::string_view line) {
  constexpr std::size_t kMaxStatementBytes = 64 << 20;
  joined_ = line;
  while (joined_.back() == '\\') {
    joined_.back() = ' ';
    if (!lines_.next(line)) throw BadContent("the file ends after a backslash", kCopyAgain);
    joined_ += line;
    if (joined_.size() > kMaxStatementBytes) {
      throw BadContent(fmt::format("a statement is longer than the limit of {} MiB", kMaxStatementBytes >> 20));
    }
  }
  return trimmed(joined_);
}

std::string nameIn(std::string_view arguments) {
  for (std::size_t i = 1; i + 1 < arguments.size(); ++i) {
    if (arguments[i] == '#' && isSpace(arguments[i - 1]) && isSpace(arguments[i + 1])) {
      arguments = arguments.substr(0, i);
    }
  }
  return toUtf8(unquoted(trimmed(arguments)));
}

}  // namespace gangway::packing::obj
