#pragma once

#include "librender/frame/window_image.h"
#include "librender/gl/objects.h"

namespace gangway::render::gl {

/// Puts pictures that were drawn without GL in the window.
class Presenter {
 public:
  void load(const WindowImage& image);
  /// Copies it to a rectangle of the context's own framebuffer, which it leaves bound.
  void copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const;

 private:
  glm::ivec2 sizePixels_{0, 0};
  GlTexture texture_;
  GlFramebuffer framebuffer_;
};

}  // namespace gangway::render::gl
