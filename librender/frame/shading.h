#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "formats/store/lighting.h"
#include "formats/store/manifest.h"

namespace gangway::render::inline frame {

// Surfaces that coincide, as when two firms model one wall, would flicker. So each opaque paint has a depth rank, from
// its source and then its colour, and is drawn nearer by this share of its depth for each step of rank. The rank is
// kept in the picture's alpha, so that depth can be read back without it.
constexpr float kDepthBiasPerRank = 1e-6F;
constexpr float kMostDepthBias = 256 * kDepthBiasPerRank;
/// Of what is selected, and of caps.
constexpr std::uint8_t kTopRank = 255;
/// Transparent surfaces give way to all opaque ones.
constexpr float kTransparentDepthScale = 1 - 16 * kDepthBiasPerRank;

/// The opacity of one ghost.
constexpr std::uint8_t kGhostAlpha = 26;
/// The most that any number of ghosts cover. Blended straight in, a few dozen would hide as much as a wall.
constexpr float kMostVeilOverSurface = 0.35F;
constexpr float kMostVeilOverBackground = 0.6F;

/// Diagonal hatching tells a cut face from a real one: the share of it that is lines, and the brightness on and off
/// them.
constexpr float kHatchShare = 0.17F;
constexpr float kHatchOnLine = 0.66F;
constexpr float kHatchOffLine = 0.84F;
[[nodiscard]] constexpr int hatchPitchPixels(int heightPixels) { return 6 * std::max((heightPixels + 360) / 720, 1); }

/// A paint, ready to be lit.
struct alignas(8) Finish {
  /// For an opaque paint, alpha is replaced by its depth rank.
  Colour colour;
  std::uint8_t roughness = 0;
  PackedSection section{};
};

/// Lights vertices, as formats/store/lighting.h has it.
class Shading {
 public:
  explicit Shading(const Manifest& manifest);

  /// The depth rank of an opaque paint.
  [[nodiscard]] std::uint8_t rankOf(const Paint& paint) const;

  /// As seen from the front of the surface or from the back.
  [[nodiscard]] Colour lit(Finish finish, PackedNormal normal, bool back) const {
    return litColour(finish.colour, finish.roughness, lights_[std::bit_cast<std::uint16_t>(normal)][back ? 1 : 0]);
  }

 private:
  /// For each packed normal and each side, out of 256.
  std::vector<std::array<std::uint8_t, 2>> lights_;
  std::unordered_map<SourceId, std::uint8_t> sourceRanks_;
};

}  // namespace gangway::render::inline frame
