#pragma once

#include "viewer/session/session.h"
#include "viewer/web/core/host.h"

namespace gangway::viewer::web {

// A reference finds its part again in a later store, but takes about 200 bytes. Marks that need too many for an
// address go as runs of rows instead, which hold for one store alone.

[[nodiscard]] bool needsManyReferences(const query::PartIndex& index, const Marks& marks);

/// All but the legend.
[[nodiscard]] Json rowMarksOf(const query::PartIndex& index, const Marks& marks);

/// Makes those marks in a session that has its index, and no marks of parts. False, and no change, if they are of
/// another store. Throws MalformedData.
[[nodiscard]] bool applyRowMarks(ReviewSession& session, const std::string& text);

}  // namespace gangway::viewer::web
