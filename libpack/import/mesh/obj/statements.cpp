#include "libpack/import/mesh/obj/statements.h"

#include <fmt/core.h>

#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing::obj {
namespace {

bool startsStatement(std::string_view line) {
  constexpr std::array kKeywords = std::to_array<std::string_view>(
      {"v",    "vt",     "vn", "vp", "f",  "fo", "l",  "p",  "o", "g",  "s",  "usemtl", "mtllib", "cstype", "curv",
       "surf", "newmtl", "ka", "kd", "ks", "ke", "ns", "ni", "d", "tr", "tf", "illum",  "bump",   "disp",   "refl"});
  const std::string word = lowerCase(takeWord(line));
  return word.empty() || word.starts_with('#') || word.starts_with("map_") ||
         std::ranges::find(kKeywords, word) != kKeywords.end();
}

}  // namespace

std::string_view Statements::joinLines(std::string_view line) {
  constexpr std::size_t kMaxStatementBytes = 64 << 20;
  joined_ = line;
  while (joined_.back() == '\\') {
    const bool hasNext = lines_.next(line);
    if (mayEndCharacter(joined_, joined_.size() - 1) && (!hasNext || startsStatement(line))) {
      waiting_ = line;
      break;
    }
    if (!hasNext) throw BadContent("the file ends after a backslash", kCopyAgain);
    joined_.back() = ' ';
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
  return std::string(unquoted(trimmed(arguments)));
}

}  // namespace gangway::packing::obj
