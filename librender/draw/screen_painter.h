#pragma once

#include "librender/cull/visible_set.h"
#include "librender/draw/canvas.h"

namespace gangway {

/// Draws triangles that are already projected.
class ScreenPainter {
 public:
  ScreenPainter();

  /// Draws onto the canvas that has been begun, and returns the number of triangles.
  std::uint64_t paint(const ScreenMesh& mesh, glm::ivec2 sizePixels, bool transparent);

 private:
  GlProgram program_;
  GlVertexArray array_;
  GlBuffer vertices_;
  GlBuffer indices_;
};

}  // namespace gangway
