#include "librender/methods/hom/occlusion_map.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace gangway::render::inline methods::hom {
namespace {

Image<float> channelOf(const Image<MapTexel>& map, float MapTexel::*channel) {
  Image<float> image{map.size, std::vector<float>(map.pixels.size())};
  std::ranges::transform(map.pixels, image.pixels.begin(), channel);
  return image;
}

Image<float> averaged(const Image<float>& below) {
  Image<float> above{(below.size + 1) / 2};
  above.pixels.reserve(static_cast<std::size_t>(above.size.x) * above.size.y);
  for (int y = 0; y < below.size.y; y += 2) {
    const int top = std::min(y + 1, below.size.y - 1);
    for (int x = 0; x < below.size.x; x += 2) {
      const int right = std::min(x + 1, below.size.x - 1);
      const std::array four{below.at(x, y), below.at(right, y), below.at(x, top), below.at(right, top)};
      // Rounding must not close a hole.
      const float most = std::ranges::min(four) < 1 ? std::nextafter(1.0F, 0.0F) : 1;
      above.pixels.push_back(std::min((four[0] + four[1] + four[2] + four[3]) / 4, most));
    }
  }
  return above;
}

}  // namespace

OcclusionMap::OcclusionMap(const Image<MapTexel>& base, int shrink, float threshold)
    : shrink_(shrink),
      threshold_(threshold),
      opacities_{channelOf(base, &MapTexel::opacity)},
      depths_(channelOf(base, &MapTexel::farthest), shrink, 1) {
  while (opacities_.back().pixels.size() > 1) opacities_.push_back(averaged(opacities_.back()));
}

bool OcclusionMap::anyClear(std::size_t level, const PixelRect& texels, const PixelRect& base) const {
  for (int y = texels.min.y; y <= texels.max.y; ++y) {
    for (int x = texels.min.x; x <= texels.max.x; ++x) {
      const float opacity = opacities_[level].at(x, y);
      if (opacity >= threshold_) continue;
      if (level == 0 || opacity == 0) return true;
      const PixelRect four{{2 * x, 2 * y}, {2 * x + 1, 2 * y + 1}};
      if (anyClear(level - 1, four.within(coarsened(base, level - 1)), base)) return true;
    }
  }
  return false;
}

bool OcclusionMap::mayShow(const ScreenBox& box) const {
  if (box.pixels.empty()) return false;
  const PixelRect base{box.pixels.min / shrink_, box.pixels.max / shrink_};
  // The test begins with texels that are no larger than the box, so that it does not fit in a hole that they overlook.
  const glm::ivec2 span = base.max - base.min + 1;
  const std::size_t level = std::bit_width(static_cast<unsigned>(std::min(span.x, span.y))) - 1;
  return anyClear(level, coarsened(base, level), base) || depths_.mayShow(box);
}

}  // namespace gangway::render::inline methods::hom
