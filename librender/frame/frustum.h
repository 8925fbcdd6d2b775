#pragma once

#include "librender/frame/culler.h"

namespace gangway::render::inline frame {

/// Keeps the meshlets that are in view and may face the eye.
[[nodiscard]] std::unique_ptr<Culler> createFrustumCuller();

/// Keeps every meshlet of the cut, as a baseline.
[[nodiscard]] std::unique_ptr<Culler> createNullCuller();

}  // namespace gangway::render::inline frame
