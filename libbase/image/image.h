#pragma once

#include <filesystem>
#include <glm/vec2.hpp>
#include <vector>

#include "libbase/colour.h"

namespace gangway::inline base {

/// Pixels in rows, the bottom row first.
template <class Pixel>
struct Image {
  glm::ivec2 size{0, 0};
  std::vector<Pixel> pixels;

  [[nodiscard]] const Pixel& at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * size.x + x]; }
};

using ColourImage = Image<Colour>;
/// Metres along the view axis to the nearest opaque surface, 0 for the background.
using DepthImage = Image<float>;

struct Picture {
  ColourImage colour;
  DepthImage depth;
};

/// Throws std::runtime_error.
[[nodiscard]] std::string encodePng(const ColourImage& image);

/// Both write atomically, and throw FileError.
void writePng(const std::filesystem::path& file, const ColourImage& image);
void writePfm(const std::filesystem::path& file, const DepthImage& image);

}  // namespace gangway::inline base
