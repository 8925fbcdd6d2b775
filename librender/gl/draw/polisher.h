#pragma once

#include <optional>

#include "librender/gl/draw/canvas.h"

namespace gangway::render::gl {

/// Shades each pass of a view at rest with ambient occlusion and edge lines, and keeps the mean of the passes so far.
/// It works from the picture's depth alone, about the eye, so it is the same with every way of drawing and anywhere in
/// the world.
class Polisher {
 public:
  /// `drawn` holds the pass that `view` names. The first starts afresh.
  void add(const Canvas& drawn, const View& view, const Lens& lens);

  [[nodiscard]] const Canvas& canvas() const { return mean_; }

 private:
  Canvas mean_{Canvas::Channels::kDeepColour};
  /// Linked for one polish at a time.
  std::optional<GlProgram> program_;
  Polish linkedFor_;
  GlVertexArray noVertices_;
};

}  // namespace gangway::render::gl
