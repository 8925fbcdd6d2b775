#pragma once

#include <memory>

#include "librender/gl/draw/projecting_program.h"
#include "librender/methods/cells/far_mesh.h"

namespace gangway::render::inline methods::cells {

/// Draws a cell's textured depth meshes. It keeps the last ones in graphics memory.
class FarPainter {
 public:
  FarPainter();

  /// Throws std::runtime_error if the current context cannot draw their compressed textures.
  static void requireSupport();

  /// Draws onto the canvas that has been begun, and returns the number of triangles. `lens` is in perspective, and has
  /// no sections. With `outlined`, their edges are drawn too.
  std::uint64_t paint(const std::shared_ptr<const FarField>& field, const Lens& lens, bool outlined);

 private:
  void upload(const FarField& field);
  std::uint64_t drawFaces(const Lens& lens, const glm::vec3& centre);

  gl::ProjectingProgram program_;
  gl::GlVertexArray array_;
  gl::GlBuffer corners_;
  std::array<gl::GlTexture, kCubeFaces> textures_;
  std::vector<FarPatch> patches_;
  std::weak_ptr<const FarField> uploaded_;
};

}  // namespace gangway::render::inline methods::cells
