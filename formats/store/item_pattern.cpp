#include "formats/store/item_pattern.h"

#include <algorithm>
#include <sstream>

namespace gangway::inline formats {

bool ItemPattern::matches(const TreeEntry& entry, const std::string& path) const {
  const std::string tag = entry.name.substr(entry.name.starts_with('/') ? 1 : 0);
  return glob.matchesStep(entry.name, path, 0) || glob.matchesStep(tag, tag, 0) ||
         std::ranges::any_of(entry.properties,
                             [&](const auto& own) { return glob.matchesProperty(own.first, own.second); });
}

std::vector<ItemPattern> itemPatternsOf(const std::string& fact) {
  std::vector<ItemPattern> patterns;
  std::istringstream lines(fact);
  for (std::string line; std::getline(lines, line);) patterns.push_back({PartPattern(line)});
  return patterns;
}

}  // namespace gangway::inline formats
