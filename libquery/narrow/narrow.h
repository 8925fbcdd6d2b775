#pragma once

#include "libquery/narrow/review_files.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {

struct Narrowed {
  ReviewFiles files;
  /// What the view `start` is called now.
  std::string start;
  /// How many names, notes and comments were replaced.
  std::size_t withheldTexts = 0;
};

/// The files of the store of `whole`, for that of `subset`, which has some of its parts under the same ids. They keep
/// the view `start`, and otherwise what is about those parts alone. Any text that has a name or a property which only
/// the other parts have is replaced. docs/publishing.md has the rules. Throws FileError.
[[nodiscard]] Narrowed narrow(const ReviewFiles& files, const PartIndex& whole, const PartIndex& subset,
                              const std::string& start);

}  // namespace gangway::query
