#include "libpack/job/find/path_glob.h"

#include <fnmatch.h>

#include <clocale>

namespace gangway::packing {
namespace {

bool matchesAsUtf8(const std::string& glob, const std::string& name) {
  static const locale_t kUtf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t previous = ::uselocale(kUtf8);
  const bool matches = ::fnmatch(glob.c_str(), name.c_str(), FNM_CASEFOLD | FNM_NOESCAPE | FNM_LEADING_DIR) == 0;
  ::uselocale(previous);
  return matches;
}

}  // namespace

bool hasWildcards(const std::string& text) { return text.find_first_of("*?[") != std::string::npos; }

bool matchesPath(const std::string& glob, const std::string& name) {
  if (glob == name || matchesAsUtf8(glob, name)) return true;
  const std::size_t anyFolders = glob.find("**/");
  return anyFolders != std::string::npos && matchesPath(std::string(glob).erase(anyFolders, 3), name);
}

bool matchesPathOrName(const std::string& glob, const std::string& name) {
  for (std::size_t start = 0;; ++start) {
    if (matchesPath(glob, name.substr(start))) return true;
    start = name.find('/', start);
    if (start == std::string::npos) return false;
  }
}

}  // namespace gangway::packing
