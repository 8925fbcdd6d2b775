#pragma once

#include <span>

#include "librender/cull/visible_set.h"
#include "librender/draw/canvas.h"

namespace gangway {

/// Draws meshlets from the geometry pool, with one multi-draw call for each buffer and kind of face.
/// Each pipe has its own.
class PoolPainter {
 public:
  explicit PoolPainter(Canvas::Channels channels);

  /// Draws onto the canvas that has been begun, and returns the number of triangles. `lens` may be newer than the cut.
  std::uint64_t paint(const Cut& cut, const Lens& lens, std::span<const MeshletRef> meshlets, bool transparent);

 private:
  void setUniforms(const Lens& lens, bool transparent) const;

  GlProgram program_;
  GlVertexArray array_;
  GlBuffer commands_;
  GlBuffer offsets_;
};

}  // namespace gangway
