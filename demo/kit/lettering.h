#pragma once

#include <string_view>

#include "demo/kit/solid.h"

namespace gangway::demo {

/// A tag painted on a wall that curves about the Z axis, centred on the +X side and standing on z = 0.
/// `text` holds only `T`, `V`, `-` and the digits 0 to 5.
[[nodiscard]] Solid curvedLettering(std::string_view text, double height, double wallRadius);

}  // namespace gangway::demo
