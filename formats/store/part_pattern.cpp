#include "formats/store/part_pattern.h"

#include <algorithm>

namespace gangway::inline formats {

PartPattern::PartPattern(std::string text)
    : text_(std::move(text)),
      whole_(text_),
      key_(text_.substr(0, text_.find('='))),
      value_(text_.substr(text_.find('=') + 1)) {}

bool PartPattern::matches(const Part& part) const {
  std::string path = part.source;
  const auto matchesBelow = [&](const std::string& name) {
    const std::size_t start = path.size() + 1;
    path = joinPath(std::move(path), name);
    return matchesStep(name, path, start);
  };
  const auto matchesPair = [&](const auto& property) { return matchesProperty(property.first, property.second); };
  return matchesSource(part.source) || std::ranges::any_of(part.ancestors, matchesBelow) || matchesBelow(part.name) ||
         (namesProperty() && std::ranges::any_of(part.properties, matchesPair));
}

bool PartPattern::matchesSource(const std::string& source) const {
  for (std::size_t first = 0; first <= source.size();) {
    const std::size_t end = std::min(source.find('/', first), source.size());
    if (whole_.matches(source.substr(first, end - first)) || whole_.matches(source.substr(0, end))) return true;
    first = end + 1;
  }
  return false;
}

bool PartPattern::matchesStep(const std::string& name, const std::string& path, std::size_t nameStart) const {
  const bool escaped = path.size() - nameStart != name.size();
  return whole_.matches(name) || whole_.matches(path) || (escaped && whole_.matches(path.substr(nameStart)));
}

bool PartPattern::matchesProperty(const std::string& key, const std::string& value) const {
  return namesProperty() && key_.matches(key) && value_.matches(value);
}

}  // namespace gangway::inline formats
