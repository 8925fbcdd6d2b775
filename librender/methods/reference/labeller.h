#pragma once

#include <memory>

#include "librender/frame/culler.h"
#include "librender/methods/reference/reference_options.h"

namespace gangway::render::inline methods::reference {

/// Draws each opaque meshlet that `culler` finds in a colour of its own, and makes a histogram of the colours. Its sets
/// hold only labels. `labelling` is kReadBack or kCompute. It runs on the caller's thread and context alone.
[[nodiscard]] std::unique_ptr<Culler> createGlLabeller(Labelling labelling, std::unique_ptr<Culler> culler);

}  // namespace gangway::render::inline methods::reference
