#include "libpack/job/find/path_glob.h"

#include "libbase/text/glob.h"

namespace gangway::packing {

bool hasWildcards(const std::string& text) { return text.find_first_of("*?[") != std::string::npos; }

bool matchesPath(const std::string& glob, const std::string& name) {
  if (glob == name || Glob(glob, Glob::Of::kPath).matches(name)) return true;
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
