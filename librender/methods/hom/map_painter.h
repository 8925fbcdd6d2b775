#pragma once

#include "librender/gl/draw/pool_painter.h"
#include "librender/methods/hom/occlusion_map.h"

namespace gangway {

/// Draws occluders, and reads back the base of their occlusion map. It lives on its pipe's thread.
class MapPainter {
 public:
  MapPainter();

  /// The occluders are drawn at the picture's own size, so that a gap of one pixel lowers a texel's opacity.
  [[nodiscard]] OcclusionMap paint(const Cut& cut, std::span<const MeshletRef> occluders, float threshold);

 private:
  Canvas canvas_{Canvas::Channels::kDepthOnly};
  PoolPainter painter_{Canvas::Channels::kDepthOnly};
  GlProgram shrinker_;
  GlVertexArray noVertices_;
  GlTexture map_;
  GlFramebuffer framebuffer_;
};

}  // namespace gangway
