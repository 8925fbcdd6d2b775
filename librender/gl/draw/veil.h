#pragma once

#include <optional>

#include "librender/gl/draw/canvas.h"

namespace gangway::render::gl {

/// Gathers blended surfaces apart from the picture, and lays them over it no thicker than a veil.
class Veil {
 public:
  /// Blended surfaces go here from now on. They are tested against the depth of `canvas`.
  void begin(const Canvas& canvas);
  /// Leaves `canvas` bound, and ready for more blended surfaces.
  void layOver(Canvas& canvas);

 private:
  glm::ivec2 sizePixels_{0, 0};
  GlFramebuffer framebuffer_;
  /// Colour multiplied by opacity, and opacity.
  GlTexture layers_;
  std::optional<GlProgram> program_;
  GlVertexArray noVertices_;
};

}  // namespace gangway::render::gl
