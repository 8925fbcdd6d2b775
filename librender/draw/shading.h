#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "formats/manifest.h"

namespace gangway {

// Surfaces that coincide, as when two firms model one wall, would flicker. So each opaque paint has a depth rank, from
// its source and then its colour, and is drawn nearer by this share of its depth for each step of rank. The rank is
// kept in the picture's alpha, so that depth can be read back without it.
constexpr float kDepthBiasPerRank = 1e-6F;
constexpr float kMostDepthBias = 256 * kDepthBiasPerRank;
/// Transparent surfaces give way to all opaque ones.
constexpr float kTransparentDepthScale = 1 - 16 * kDepthBiasPerRank;

constexpr Colour kBackground{206, 216, 228, 0};

/// A paint, ready to be lit.
struct Finish {
  /// For an opaque paint, alpha is replaced by its depth rank.
  Colour colour;
  std::uint8_t roughness = 0;
};

/// Lights vertices. The lights are fixed in the world, so a vertex is lit once however long it is shown, and every
/// level of detail and every way of drawing agrees.
class Shading {
 public:
  explicit Shading(const Manifest& manifest);

  [[nodiscard]] std::vector<Finish> palette(const std::vector<Paint>& paints) const;

  /// As seen from the front of the surface or from the back.
  [[nodiscard]] Colour lit(Finish finish, PackedNormal normal, bool back) const {
    const Colour colour = finish.colour;
    const unsigned direct = lights_[std::bit_cast<std::uint16_t>(normal)][back ? 1 : 0];
    const unsigned light = (direct * (256U - finish.roughness) + meanLight_ * finish.roughness) >> 8;
    // A little is added as well as scaled, so that black parts show their shape.
    const auto shade = [light](std::uint8_t channel) {
      return static_cast<std::uint8_t>((channel * 15U + 270) * light >> 12);
    };
    return {shade(colour.red), shade(colour.green), shade(colour.blue), colour.alpha};
  }

 private:
  /// For each packed normal and each side, out of 256.
  std::vector<std::array<std::uint8_t, 2>> lights_;
  unsigned meanLight_ = 0;
  std::unordered_map<SourceId, std::uint8_t> sourceRanks_;
};

}  // namespace gangway
