#pragma once

#include "formats/front.h"

namespace gangway {

/// What to send in motion, in place of `found`, to a viewer that holds `held`. The two have the same cut.
///
/// Small things blink from frame to frame as they cross the centres of pixels, and that would be most of the traffic.
/// So the result keeps what `held` has besides, until that has become a good share of the whole. It lacks nothing of
/// `found`.
[[nodiscard]] Front steadied(Front found, const Front& held);

}  // namespace gangway
