#include "libbase/colour.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/gtc/color_space.hpp>
#include <glm/vector_relational.hpp>

namespace gangway::inline base {
namespace {

std::uint8_t toByte(double channel) {
  return channel > 0 ? static_cast<std::uint8_t>(std::lround(std::min(channel, 1.0) * 255)) : 0;
}

}  // namespace

Colour colourFromSrgb(const glm::dvec4& srgb) {
  return {toByte(srgb.r), toByte(srgb.g), toByte(srgb.b), toByte(srgb.a)};
}

Colour colourFromLinear(const glm::dvec4& linear) { return colourFromSrgb(glm::convertLinearToSRGB(linear)); }

glm::dvec4 srgbOf(Colour colour) { return glm::dvec4(colour.red, colour.green, colour.blue, colour.alpha) / 255.0; }

glm::dvec4 linearOf(Colour colour) { return glm::convertSRGBToLinear(srgbOf(colour)); }

}  // namespace gangway::inline base
