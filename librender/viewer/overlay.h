#pragma once

#include <string>
#include <vector>

#include "librender/renderer.h"

namespace gangway {

class Window;

struct Figures {
  FrameReport frame;
  double frameMs = 0;
  MemoryUse memory;
  CullMode cullMode = CullMode::kAuto;
};

/// All that is shown over the picture.
struct OverlayContent {
  std::optional<Figures> figures;
  /// How the user is moving, at the bottom left.
  std::string status;
  /// Lasting trouble, at the top right.
  std::vector<std::string> warnings;
  /// What has just happened, at the bottom right.
  std::string notice;
  bool help = false;
};

/// Draws text over a window's picture, with Dear ImGui. It takes no input.
class Hud {
 public:
  /// `window` must outlive it, and its context be current throughout.
  explicit Hud(const Window& window);
  Hud(const Hud&) = delete;
  Hud& operator=(const Hud&) = delete;
  ~Hud();

  /// Draws into the framebuffer that is bound.
  void draw(const OverlayContent& content);
};

}  // namespace gangway
