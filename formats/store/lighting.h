#pragma once

#include <cstdint>
#include <glm/vec3.hpp>

#include "libbase/colour.h"

namespace gangway::inline formats {

// The lights are fixed in the world, so every level of detail and every way of drawing agrees. They belong to the
// format, because the textures of cells are stored lit.

constexpr Colour kBackground{206, 216, 228, 0};

// Sky from above, a key light and a weaker fill from the far side, so that no two faces of a box look alike.
constexpr float kAmbientLight = 0.56F;
constexpr float kSkyLight = 0.10F;
constexpr glm::vec3 kKeyLight = 0.38F * glm::vec3(0.36F, -0.60F, 0.714F);
constexpr glm::vec3 kFillLight = 0.16F * glm::vec3(-0.45F, 0.87F, 0.2F);
/// The mean over all directions, out of 256.
constexpr unsigned kMeanLight = 177;

/// Out of 256. `normal` is of unit length.
[[nodiscard]] std::uint8_t lightOn(const glm::vec3& normal);

/// `roughness` is a Paint's, and `direct` is from `lightOn`. Alpha stays.
[[nodiscard]] inline Colour litColour(Colour colour, std::uint8_t roughness, unsigned direct) {
  const unsigned light = (direct * (256U - roughness) + kMeanLight * roughness) >> 8;
  // A little is added as well as scaled, so that black parts show their shape.
  const auto shade = [light](std::uint8_t channel) {
    return static_cast<std::uint8_t>((channel * 15U + 270) * light >> 12);
  };
  return {shade(colour.red), shade(colour.green), shade(colour.blue), colour.alpha};
}

}  // namespace gangway::inline formats
