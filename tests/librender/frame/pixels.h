#pragma once

#include <random>

#include "librender/frame/lens.h"

namespace gangway::render {

template <class Visit>
void forEachPixel(const PixelRect& rect, const Visit& visit) {
  for (int y = rect.min.y; y <= rect.max.y; ++y) {
    for (int x = rect.min.x; x <= rect.max.x; ++x) visit(glm::ivec2(x, y));
  }
}

inline PixelRect randomRect(std::mt19937& random, const PixelRect& within) {
  const glm::ivec2 size = within.max - within.min + 1;
  const glm::ivec2 min = within.min + glm::ivec2(random() % size.x, random() % size.y);
  return PixelRect{min, min + glm::ivec2(random() % 20, random() % 20)}.within(within);
}

}  // namespace gangway::render
