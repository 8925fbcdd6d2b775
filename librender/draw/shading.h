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

/// Lights vertices. The lights are fixed in the world, so a vertex is lit once however long it is shown, and every
/// level of detail and every way of drawing agrees.
class Shading {
 public:
  explicit Shading(const Manifest& manifest);

  /// The colour of each paint. For an opaque one, alpha is replaced by its depth rank.
  [[nodiscard]] std::vector<Colour> palette(const std::vector<Paint>& paints) const;

  /// A colour of a palette, as seen from the front of the surface or from the back.
  [[nodiscard]] Colour lit(Colour colour, PackedNormal normal, bool back) const {
    const unsigned light = lights_[std::bit_cast<std::uint16_t>(normal)][back ? 1 : 0];
    // A little is added as well as scaled, so that black parts show their shape.
    const auto shade = [light](std::uint8_t channel) {
      return static_cast<std::uint8_t>((channel * 15U + 270) * light >> 12);
    };
    return {shade(colour.red), shade(colour.green), shade(colour.blue), colour.alpha};
  }

 private:
  /// For each packed normal and each side, out of 256.
  std::vector<std::array<std::uint8_t, 2>> lights_;
  std::unordered_map<SourceId, std::uint8_t> sourceRanks_;
};

}  // namespace gangway
