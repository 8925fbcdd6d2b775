#pragma once

#include <compare>
#include <cstdint>
#include <glm/vec4.hpp>

namespace gangway::inline base {

/// sRGB with straight alpha. The default is the grey of geometry that states no colour.
struct Colour {
  std::uint8_t red = 178;
  std::uint8_t green = 178;
  std::uint8_t blue = 178;
  std::uint8_t alpha = 255;

  [[nodiscard]] bool opaque() const { return alpha == 255; }
  auto operator<=>(const Colour&) const = default;
};

/// Both take channels from 0 to 1, and clamp. Alpha is linear in either.
[[nodiscard]] Colour colourFromSrgb(const glm::dvec4& srgb);
[[nodiscard]] Colour colourFromLinear(const glm::dvec4& linear);

[[nodiscard]] glm::dvec4 srgbOf(Colour colour);
[[nodiscard]] glm::dvec4 linearOf(Colour colour);

}  // namespace gangway::inline base
