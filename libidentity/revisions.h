#pragma once

#include <string>

namespace gangway::identity {

/// A source's name in lower case, without a closing `.gz` or the marks of a revision in any of its steps: `_revB`,
/// `-v2`, ` (1)`, a date. Two names that give the same read as revisions of one file. "deck1" and "deck2" do not.
[[nodiscard]] std::string withoutRevision(std::string name);

}  // namespace gangway::identity
