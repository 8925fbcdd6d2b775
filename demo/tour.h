#pragma once

#include <vector>

#include "libbase/geometry/camera.h"

namespace gangway::demo {

/// A smooth flight round the sample plant and a walk through it, which ends where it starts: at the overview.
[[nodiscard]] std::vector<Camera> tour();

/// A few cameras that show the plant well. The first is the overview.
[[nodiscard]] std::vector<Camera> sights();

}  // namespace gangway::demo
