#pragma once

#include "libbase/image/image.h"

namespace gangway::render::inline frame {

/// Colours as a window keeps them: the top row first, and blue before red. They are opaque. A software driver copies
/// these to the screen as they are, where it would shade every pixel of any other picture.
struct WindowImage {
  glm::ivec2 size{0, 0};
  std::vector<std::int32_t> pixels;

  /// Where a row starts, counted from the bottom.
  [[nodiscard]] std::size_t startOf(int row) const { return static_cast<std::size_t>(size.y - 1 - row) * size.x; }
  [[nodiscard]] ColourImage plain() const;
  /// As a browser's canvas keeps them.
  void copyRedFirst(std::vector<std::int32_t>& to) const;
};

[[nodiscard]] constexpr std::int32_t windowPixelOf(Colour colour) {
  return -(1 << 24) | colour.red << 16 | colour.green << 8 | colour.blue;
}

}  // namespace gangway::render::inline frame
