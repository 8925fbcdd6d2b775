#pragma once

#include "formats/wire/visibility_tree.h"

namespace gangway::render::serving {

/// What to send in place of `found`, to a viewer that holds `held`. `inView` shows the meshlets that the
/// viewer would not cull by itself. The three have the same cut, and the result lacks nothing of `found`.
///
/// Small things blink from frame to frame as they cross the centres of pixels, and that would be most of the traffic.
/// So the result keeps what `held` has besides. Once that is a good share of the whole, the nodes with the most of it
/// are put right.
[[nodiscard]] VisibilityTree steadied(const VisibilityTree& found, VisibilityTree held, const VisibilityTree& inView);

}  // namespace gangway::render::serving
