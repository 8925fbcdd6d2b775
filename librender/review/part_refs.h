#pragma once

#include "formats/saved_view.h"
#include "librender/review/part_index.h"

namespace gangway {

/// Names whole sources and large groups where it can, so that the list stays short enough to read.
[[nodiscard]] PartRefs refsOf(const PartIndex& index, const PartSet& parts);

/// Adds those that the store no longer has to `gone`.
[[nodiscard]] PartSet resolve(const PartIndex& index, const PartRefs& refs, PartRefs& gone);

/// Its path, or failing that its id.
[[nodiscard]] std::string labelOf(const PartRef& ref);

/// "2 parts are gone from the store: A, B", with the first few named.
[[nodiscard]] std::string describeGone(const std::vector<std::string>& gone);

}  // namespace gangway
