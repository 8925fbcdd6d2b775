#pragma once

#include "librender/gl/draw/pool_painter.h"

namespace gangway::render::gl {

/// Draws what was lately visible as occluders, and reads their depth back. It lives on its pipe's thread.
class OccluderPipe {
 public:
  explicit OccluderPipe(int shrink);

  /// The occluders are a part of what the cut itself would draw, from its own camera, so they hide nothing that the
  /// finished picture shows. Each texel of the result is the farthest of `shrink` by `shrink` pixels.
  [[nodiscard]] Image<float> depthOf(const Cut& cut);

 private:
  void drawShrunk(glm::ivec2 sizeTexels);

  int shrink_;
  Canvas canvas_{Canvas::Channels::kDepthOnly};
  Canvas shrunk_{Canvas::Channels::kDepthOnly};
  PoolPainter painter_{Canvas::Channels::kDepthOnly};
  GlProgram shrinker_;
  GlVertexArray noVertices_;
};

}  // namespace gangway::render::gl
