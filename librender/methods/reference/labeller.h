#pragma once

#include <memory>

#include "librender/frame/culler.h"

namespace gangway {

// Methods for a reference pipe that draws with GL. Each runs on the caller's thread and context alone.

/// One half of an occlusion switch, which takes its occluders from its own last frame.
[[nodiscard]] std::unique_ptr<Culler> createQueryCuller();

/// Draws each opaque meshlet that this finds in a colour of its own, and makes a histogram of the colours. Its sets
/// hold only labels. `labelling` is kReadBack or kCompute.
[[nodiscard]] std::unique_ptr<Culler> createGlLabeller(Labelling labelling);

}  // namespace gangway
