#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "librender/renderer.h"
#include "librender/viewer/no_window.h"

namespace gangway {

/// The size of a window, unless the user asks for another.
constexpr glm::ivec2 kWindowPixels{1280, 800};

struct ViewerOptions {
  /// The first view, whose size is the window's. Its error is the one that the picture refines to.
  View start;
  RenderOptions render;
  /// What the play key plays, until the user records another path.
  std::vector<Camera> path;
  bool playAtOnce = false;
  /// Shown for a few seconds when the window opens.
  std::string greeting;
  /// The frame rate to hold in motion, by raising the error.
  std::optional<double> framesPerSecond;
  /// Where screenshots and recorded paths go. Empty is the working folder.
  std::filesystem::path outFolder;
  /// Takes each message that is shown in the window and is worth keeping.
  std::function<void(const std::string&)> tell = [](const std::string&) {};
};

struct ViewerReport {
  /// Whether a damaged chunk was met. Each has been told.
  bool damaged = false;
};

/// Opens a window on the store, and returns when the user closes it. Call it on the main thread.
/// Throws NoWindow, or FileError if the store's root is damaged.
ViewerReport runViewer(const Store& store, const ViewerOptions& options);

}  // namespace gangway
