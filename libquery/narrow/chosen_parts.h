#pragma once

#include "formats/documents/saved_view.h"
#include "libquery/parts/where.h"

namespace gangway::query {

// These choose the parts that others may see. Each throws FileError if it cannot tell what was meant to be left out.

/// Those that a view neither hides nor wholly cuts away. `warnings` gets what it names that is gone.
[[nodiscard]] PartSet partsSeenIn(const PartIndex& index, SavedView view, std::vector<std::string>& warnings);

/// With the sets that are saved beside the store. `warnings` gets terms that match nothing. Throws QueryError too.
[[nodiscard]] PartSet partsChosenBy(const PartIndex& index, const Where& where, std::vector<std::string>& warnings);

}  // namespace gangway::query
