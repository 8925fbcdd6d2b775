#include "formats/part_pattern.h"

#include <fnmatch.h>

#include <algorithm>
#include <clocale>

namespace gangway {
namespace {

/// Makes this thread's C library read text as UTF-8, whatever the user's locale is.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t kUtf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = ::uselocale(kUtf8);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { ::uselocale(previous_); }

 private:
  locale_t previous_;
};

}  // namespace

PartPattern::Glob::Glob(const std::string& text) : spellings_{text} {
  if (text.find('[') == std::string::npos) return;
  std::string& literal = spellings_.emplace_back();
  for (const char letter : text) literal += letter == '[' ? std::string("[[]") : std::string(1, letter);
}

bool PartPattern::Glob::matches(const std::string& text) const {
  return std::ranges::any_of(spellings_, [&](const std::string& glob) {
    return ::fnmatch(glob.c_str(), text.c_str(), FNM_CASEFOLD | FNM_NOESCAPE) == 0;
  });
}

PartPattern::PartPattern(std::string text)
    : text_(std::move(text)),
      whole_(text_),
      key_(text_.substr(0, text_.find('='))),
      value_(text_.substr(text_.find('=') + 1)) {}

bool PartPattern::matches(const Part& part) const {
  const Utf8Locale locale;
  return matchesLineage(part) || matchesProperty(part);
}

bool PartPattern::matchesLineage(const Part& part) const {
  for (std::size_t first = 0; first <= part.source.size();) {
    const std::size_t end = std::min(part.source.find('/', first), part.source.size());
    if (whole_.matches(part.source.substr(first, end - first)) || whole_.matches(part.source.substr(0, end)))
      return true;
    first = end + 1;
  }
  std::string path = part.source;
  const auto matchesBelow = [&](const std::string& name) {
    const std::size_t start = path.size() + 1;
    path = joinPath(std::move(path), name);
    const bool escaped = path.size() - start != name.size();
    return whole_.matches(name) || whole_.matches(path) || (escaped && whole_.matches(path.substr(start)));
  };
  return std::ranges::any_of(part.ancestors, matchesBelow) || matchesBelow(part.name);
}

bool PartPattern::matchesProperty(const Part& part) const {
  return text_.find('=') != std::string::npos && std::ranges::any_of(part.properties, [&](const auto& property) {
           return key_.matches(property.first) && value_.matches(property.second);
         });
}

}  // namespace gangway
