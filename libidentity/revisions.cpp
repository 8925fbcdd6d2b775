#include "libidentity/revisions.h"

#include <regex>

#include "libbase/text/folding.h"

namespace gangway::identity {

std::string withoutRevision(std::string name) {
  // A version has at most two digits, since plants call their vessels V101.
  static const std::regex kMark(
      R"(([-_ .](rev(ision)?[-_ .]?([a-z]?\d{1,3}|[a-z])|v\d{1,2}|20\d\d-?[01]\d-?[0-3]\d)| ?\(\d{1,2}\))(?=[-_ ./]|$)|\.gz$)");
  name = folded(name);
  return std::regex_replace(name, kMark, "");
}

}  // namespace gangway::identity
