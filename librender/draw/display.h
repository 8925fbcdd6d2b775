#pragma once

#include "librender/draw/pool_painter.h"
#include "librender/draw/screen_painter.h"

namespace gangway {

/// The display pipe: it turns a visible set into a picture.
class Display {
 public:
  /// Returns the number of triangles, once the picture is finished. `lens` may be newer than the set, if all of its
  /// geometry is in the pool.
  std::uint64_t draw(const VisibleSet& set, const Lens& lens);
  /// Shades every pixel once, with two triangles: the least that any frame can cost.
  void drawFloor(glm::ivec2 sizePixels);

  [[nodiscard]] const Canvas& canvas() const { return canvas_; }

 private:
  Canvas canvas_{Canvas::Channels::kColourAndDepth};
  PoolPainter pool_{Canvas::Channels::kColourAndDepth};
  ScreenPainter screen_;
};

}  // namespace gangway
