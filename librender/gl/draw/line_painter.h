#pragma once

#include "libbase/colour.h"
#include "librender/gl/draw/projecting_program.h"

namespace gangway::render::gl {

/// Draws the edges of boxes and frustums.
class LinePainter {
 public:
  LinePainter();

  /// The corners are from the lens's anchor, in the order of `Box::corner`.
  void add(const std::array<glm::vec3, 8>& corners, Colour colour);
  /// Draws what has been added over the canvas that has been begun, and forgets it.
  void paint(const Lens& lens);

 private:
  struct End {
    glm::vec3 fromAnchor;
    Colour colour;
  };

  std::vector<End> ends_;
  ProjectingProgram program_;
  GlVertexArray array_;
  GlBuffer vertices_;
};

}  // namespace gangway::render::gl
