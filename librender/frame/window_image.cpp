#include "librender/frame/window_image.h"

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

}  // namespace gangway::render::inline frame
