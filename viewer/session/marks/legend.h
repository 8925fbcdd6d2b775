#pragma once

#include "viewer/session/marks/marks.h"

namespace gangway::viewer::inline session {

/// Null for ColourScheme::By::kNothing. Parts that lack the property are grey, and beyond 200 entries the rarest share
/// one. Throws FileError or Cancelled.
[[nodiscard]] std::shared_ptr<const Legend> legendOf(const query::PartIndex& index, const ColourScheme& scheme,
                                                     const std::stop_token& stop = {});

}  // namespace gangway::viewer::inline session
