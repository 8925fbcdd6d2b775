#pragma once

#include <vector>

#include "viewer/desktop/window/no_window.h"
#include "viewer/desktop/workspace/viewer_options.h"

namespace gangway::viewer::desktop {

struct ViewerReport {
  /// Whether a damaged chunk was met. Each has been told.
  bool damaged = false;
  /// Whether `open` could not be packed or shown, and nothing else was. The cause has been told.
  bool failed = false;
  /// Of a benchmark: the part of the window that the model was drawn in, and the intervals between finished frames.
  glm::ivec2 picturePixels{0, 0};
  std::vector<double> frameMs;
  /// Of each interval, the time taken to put picture and panels on the screen, and all else that is not the picture.
  std::vector<double> presentMs;
  std::vector<double> interfaceMs;
};

/// Opens a window, and returns when the user closes it. Call it on the main thread. Throws NoWindow, or FileError if
/// `options.open` names something that does not exist, or a store that cannot be read.
ViewerReport runViewer(const ViewerOptions& options);

}  // namespace gangway::viewer::desktop
