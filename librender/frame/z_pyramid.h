#pragma once

#include <vector>

#include "libbase/image/image.h"
#include "librender/frame/lens.h"

namespace gangway::render::inline frame {

/// The texels that hold `rect`, so many levels up a pyramid.
[[nodiscard]] inline PixelRect coarsened(const PixelRect& rect, std::size_t levels) {
  return {rect.min >> static_cast<int>(levels), rect.max >> static_cast<int>(levels)};
}

/// A hierarchical Z-buffer (Greene, Kass and Miller, 1993).
class ZPyramid {
 public:
  /// `base` holds the canvas's depths, each the farthest of `shrink` by `shrink` pixels. Each texel above takes the
  /// `nthFarthest` of the four below it, which is conservative only if that is 1.
  ZPyramid(Image<float> base, int shrink, int nthFarthest);

  /// False if all of `box` is behind what was drawn.
  [[nodiscard]] bool mayShow(const ScreenBox& box) const;

 private:
  [[nodiscard]] bool anyFarther(std::size_t level, const PixelRect& texels, const PixelRect& base, float depth) const;

  int shrink_;
  std::vector<Image<float>> levels_;
};

}  // namespace gangway::render::inline frame
