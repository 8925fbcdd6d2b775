#pragma once

#include <span>

#include "librender/frame/visible_set.h"
#include "librender/gl/draw/canvas.h"
#include "librender/gl/draw/projecting_program.h"

namespace gangway::render::gl {

/// Draws meshlets from the geometry pool, with one multi-draw call for each buffer and kind of face. The placements of
/// a shared shape's opaque meshlet are instances of one command. Each pipe has its own.
class PoolPainter {
 public:
  explicit PoolPainter(Canvas::Channels channels);
  /// Draws items. The fragment shader calls `writeDepth()`, and is given `flat in uint firstItem`. Adding
  /// gl_PrimitiveID numbers the triangle: kMaxMeshletTriangles for each earlier meshlet painted, and then its own
  /// index.
  explicit PoolPainter(const std::string& fragmentSource) : PoolPainter(fragmentSource, true) {}

  /// Draws the meshlets' opaque triangles, or their blended ones, onto the canvas that has been begun, and returns how
  /// many there were. `lens` may be newer than the cut.
  std::uint64_t paint(const Cut& cut, const Lens& lens, std::span<const MeshletRef> meshlets, bool transparent);

 private:
  struct BufferTextureKind : TextureKind {
    static GLuint create();
  };

  PoolPainter(const std::string& fragmentSource, bool items);

  bool items_;
  /// For nodes that lie in the world's frame, and for placed ones.
  std::array<ProjectingProgram, 4> programs_;
  GlVertexArray array_;
  GlBuffer commands_;
  GlBuffer instances_;
  GlBuffer palettes_;
  GlObject<BufferTextureKind> paletteTexture_;
};

}  // namespace gangway::render::gl
