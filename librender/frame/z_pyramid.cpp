#include "librender/frame/z_pyramid.h"

#include <algorithm>
#include <array>
#include <bit>

namespace gangway::render::inline frame {
namespace {

Image<float> halve(const Image<float>& below, int nthFarthest) {
  Image<float> above{(below.size + 1) / 2};
  above.pixels.reserve(static_cast<std::size_t>(above.size.x) * above.size.y);
  for (int y = 0; y < above.size.y; ++y) {
    const float* low = &below.at(0, 2 * y);
    const float* high = &below.at(0, std::min(2 * y + 1, below.size.y - 1));
    for (int left = 0; left < below.size.x; left += 2) {
      const int right = std::min(left + 1, below.size.x - 1);
      if (nthFarthest == 1) {
        above.pixels.push_back(std::min(std::min(low[left], low[right]), std::min(high[left], high[right])));
      } else {
        std::array four{low[left], low[right], high[left], high[right]};
        std::ranges::sort(four);
        above.pixels.push_back(four.at(nthFarthest - 1));
      }
    }
  }
  return above;
}

}  // namespace

ZPyramid::ZPyramid(Image<float> base, int shrink, int nthFarthest) : shrink_(shrink) {
  levels_.push_back(std::move(base));
  while (levels_.back().pixels.size() > 1) levels_.push_back(halve(levels_.back(), nthFarthest));
}

bool ZPyramid::anyFarther(std::size_t level, const PixelRect& texels, const PixelRect& base, float depth) const {
  for (int y = texels.min.y; y <= texels.max.y; ++y) {
    for (int x = texels.min.x; x <= texels.max.x; ++x) {
      if (levels_[level].at(x, y) > depth) continue;
      if (level == 0) return true;
      const PixelRect four{{2 * x, 2 * y}, {2 * x + 1, 2 * y + 1}};
      if (anyFarther(level - 1, four.within(coarsened(base, level - 1)), base, depth)) return true;
    }
  }
  return false;
}

bool ZPyramid::mayShow(const ScreenBox& box) const {
  if (box.pixels.empty()) return false;
  const PixelRect base{box.pixels.min / shrink_, box.pixels.max / shrink_};
  const glm::ivec2 span = base.max - base.min;
  const std::size_t level =
      std::min<std::size_t>(std::bit_width(static_cast<unsigned>(std::max(span.x, span.y))), levels_.size() - 1);
  return anyFarther(level, coarsened(base, level), base, box.nearness * static_cast<float>(kNearMetres));
}

}  // namespace gangway::render::inline frame
