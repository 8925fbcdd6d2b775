#include "libbase/archive/member_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "libbase/text/ascii.h"
#include "libbase/text/folding.h"

namespace gangway::inline base {
namespace {

bool hasSureBackslash(const std::string& written) {
  return std::ranges::adjacent_find(written, [](char a, char b) { return isAscii(a) && b == '\\'; }) != written.end();
}

/// Some Windows programs put a backslash between folders. But in Shift-JIS, GBK and Big5 its byte is also the second
/// half of many characters, and comes out as a backslash if the name is read in another code page.
bool partsFolders(std::string_view name, std::size_t at, bool isTrusted) {
  if (at == 0 || isAscii(name[at - 1])) return true;
  if (at + 1 == name.size() || std::string_view("./\\").find(name[at + 1]) != std::string_view::npos) return false;
  // As in "Café\", where one letter ends a word of ASCII.
  const std::size_t before = name.substr(0, at).find_last_of("abcdefghijklmnopqrstuvwxyz");
  constexpr std::size_t kLatinLetterBytes = 2;
  return isTrusted ||
         (before != std::string_view::npos && at - before == kLatinLetterBytes + 1 && isAscii(name[at + 1]));
}

}  // namespace

std::vector<std::string> memberNames(std::span<const std::string> written, const Decoder& decoder) {
  const bool usesSlashes = std::ranges::any_of(written, [](const auto& name) { return name.find('/') != name.npos; });
  const bool trustsBackslashes =
      std::ranges::all_of(written, isUtf8) ||
      (!usesSlashes && (!decoder.isAssumed() || std::ranges::any_of(written, hasSureBackslash)));
  std::vector<std::string> names;
  std::map<std::string, std::string_view> writtenAs;
  for (const std::string& bytes : written) {
    const std::string decoded = decoder.decode(bytes);
    std::string name = decoded;
    for (std::size_t at = name.find('\\'); at != std::string::npos; at = name.find('\\', at + 1)) {
      if (partsFolders(decoded, at, trustsBackslashes)) name[at] = '/';
    }
    // libarchive has made a slash of that byte already, in the rare name that passes for UTF-8.
    const std::size_t slash = name.rfind("/.");
    if (slash != name.npos && slash > 0 && !isAscii(name[slash - 1]) &&
        name.find_first_of("/.", slash + 2) == name.npos)
      name[slash] = '\\';
    while (name.starts_with("./")) name.erase(0, 2);
    const std::string extension = std::filesystem::path(name).extension();
    const std::string stem = name.substr(0, name.size() - extension.size());
    for (int number = 2; !isAscii(name) && writtenAs.emplace(name, bytes).first->second != bytes; ++number)
      name = fmt::format("{} ({}){}", stem, number, extension);
    names.push_back(std::move(name));
  }
  return names;
}

std::string plainMemberName(std::string_view name) {
  std::string plain = folded(name);
  std::ranges::replace(plain, '\\', '/');
  return plain.starts_with("./") ? plain.substr(2) : plain;
}

}  // namespace gangway::inline base
