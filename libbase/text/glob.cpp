#include "libbase/text/glob.h"

#include <fnmatch.h>

#include <cstring>

#include "libbase/text/ascii.h"
#include "libbase/text/folding.h"
#include "libbase/text/utf8_locale.h"

namespace gangway::inline base {
namespace {

/// A pattern that matches `text` alone. Folding may have made a wildcard of a full-width sign.
std::string literally(std::string_view text) {
  std::string pattern;
  for (const char c : text) pattern += c == '*' || c == '?' || c == '[' ? std::string{'[', c, ']'} : std::string{c};
  return pattern;
}

}  // namespace

Glob::Glob(const std::string& text, Of subject)
    : written_(text), flags_(FNM_CASEFOLD | FNM_NOESCAPE | (subject == Of::kPath ? FNM_LEADING_DIR : 0)) {
  const std::size_t firstSet = text.find('[');
  std::string pattern;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find_first_of("*?", start), text.size());
    const std::string_view run = std::string_view(text).substr(start, end - start);
    pattern += literally(folded(run)) + text.substr(end, 1);
    const std::string_view beforeSets = start < firstSet ? run.substr(0, firstSet - start) : "";
    if (beforeSets.size() > needle_.size() && isAscii(beforeSets)) needle_ = folded(beforeSets);
    start = end + 1;
  }
  if (subject == Of::kName || firstSet == std::string::npos) folded_ = std::move(pattern);
}

bool Glob::matches(const std::string& text) const {
  const Utf8Locale locale;
  const bool isPlain = isAscii(text);
  if (isPlain && ::strcasestr(text.c_str(), needle_.c_str()) == nullptr) return false;
  // Folding makes "ss" of "ß", for which `?` or a set must still stand. So the text is also tried as it is written.
  if (::fnmatch(written_.c_str(), text.c_str(), flags_) == 0) return true;
  if (!folded_ || (isPlain && sameLetters(*folded_, written_))) return false;
  return ::fnmatch(folded_->c_str(), folded(text).c_str(), flags_) == 0;
}

}  // namespace gangway::inline base
