#include "librender/frame/window_image.h"

#include <algorithm>

namespace gangway::render::inline frame {

ColourImage WindowImage::plain() const {
  ColourImage image{size};
  image.pixels.reserve(pixels.size());
  for (int row = 0; row < size.y; ++row) {
    for (std::size_t i = startOf(row); i < startOf(row) + size.x; ++i) {
      const auto channel = [&](int shift) { return static_cast<std::uint8_t>(pixels[i] >> shift); };
      image.pixels.push_back({channel(16), channel(8), channel(0)});
    }
  }
  return image;
}

void WindowImage::copyRedFirst(std::vector<std::int32_t>& to) const {
  to.resize(pixels.size());
  std::ranges::transform(pixels, to.begin(), [](std::int32_t pixel) {
    return (pixel & ~0x00FF00FF) | (pixel >> 16 & 0xFF) | (pixel & 0xFF) << 16;
  });
}

}  // namespace gangway::render::inline frame
