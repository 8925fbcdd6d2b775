#pragma once

#include "librender/frame/window_image.h"

namespace gangway::render::raster {

/// The whole picture, of one eye or of two side by side.
struct Sheet {
  WindowImage colour;
  DepthImage depth;
};

}  // namespace gangway::render::raster
