#include "formats/store/part_pattern.h"

#include <fnmatch.h>

#include <algorithm>
#include <clocale>
#include <cstring>

namespace gangway::inline formats {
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

bool isAscii(char letter) { return static_cast<unsigned char>(letter) < 0x80; }

}  // namespace

Glob::Glob(const std::string& text) : spellings_{text} {
  std::string run;
  for (const char letter : text.substr(0, text.find('['))) {
    run += letter;
    if (letter == '*' || letter == '?' || !isAscii(letter)) run.clear();
    if (run.size() > needle_.size()) needle_ = run;
  }
  if (text.find('[') == std::string::npos) return;
  std::string& literal = spellings_.emplace_back();
  for (const char letter : text) literal += letter == '[' ? std::string("[[]") : std::string(1, letter);
}

bool Glob::matches(const std::string& text) const {
  const Utf8Locale locale;
  // A few other letters, such as the Turkish dotted I, fold to ASCII ones.
  if (::strcasestr(text.c_str(), needle_.c_str()) == nullptr && std::ranges::all_of(text, isAscii)) return false;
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
