#pragma once

#include "libquery/narrow/narrow.h"

namespace gangway::query {

/// Replaces people's words in the views, sets and clashes of `narrowed`, wherever they have a name or a property that
/// `whole` has, and that neither `subset` nor the tables of `narrowed` have. Throws FileError.
void withholdMentions(Narrowed& narrowed, const PartIndex& whole, const PartIndex& subset);

}  // namespace gangway::query
