#pragma once

#include "librender/frame/z_pyramid.h"

namespace gangway::render::inline methods::hom {

/// What the occluders leave in one square of the picture.
struct MapTexel {
  /// The share of its pixels that they cover.
  float opacity = 0;
  /// The canvas's depth of the farthest of those, or 1.
  float farthest = 1;
};

/// A hierarchical occlusion map (Zhang, Manocha, Hudson and Hoff, 1997). A box is hidden if the occluders are opaque
/// all over it, and it is behind their estimated depth.
class OcclusionMap {
 public:
  /// Each texel of `base` is of `shrink` by `shrink` pixels. A region counts as opaque from `threshold` up.
  OcclusionMap(const Image<MapTexel>& base, int shrink, float threshold);

  [[nodiscard]] bool mayShow(const ScreenBox& box) const;

 private:
  [[nodiscard]] bool anyClear(std::size_t level, const PixelRect& texels, const PixelRect& base) const;

  int shrink_;
  float threshold_;
  /// Each texel is the mean of the four below it.
  std::vector<Image<float>> opacities_;
  ZPyramid depths_;
};

}  // namespace gangway::render::inline methods::hom
