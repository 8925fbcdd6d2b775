#pragma once

#include "formats/store/part_pattern.h"
#include "formats/store/part_table.h"

namespace gangway::inline formats {

/// One of a project file's `items`.
struct ItemPattern {
  PartPattern glob;

  /// Whether it makes one item of the entry at `path` and all that is below it.
  [[nodiscard]] bool matches(const TreeEntry& entry, const std::string& path) const;
};

/// From the value of kItemsFact.
[[nodiscard]] std::vector<ItemPattern> itemPatternsOf(const std::string& fact);

}  // namespace gangway::inline formats
