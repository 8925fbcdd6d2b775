#pragma once

#include <limits>
#include <vector>

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// A patch on its way up the hierarchy. Lengths are in grid steps.
struct LevelPatch : Patch {
  /// Bounds the distance between it and all of the source that it stands for, in both directions.
  float errorSteps = 0;
  /// Its area before any collapse, or 0 if it has had none.
  float fullArea = 0;
  /// The largest limit that edge collapse has run to, and the smallest at which it made the patch waste away.
  float collapsedSteps = 0;
  float wastesSteps = std::numeric_limits<float>::infinity();
};

/// The geometry of one node. The flags are those of NodeHeader.
struct Level {
  std::vector<LevelPatch> patches;
  /// At least that of every patch, and of every level that went into this one.
  float errorSteps = 0;
  bool merged = false;
  bool mixed = false;
  bool hollowed = false;
  /// It is part of the root, beside which nothing is drawn.
  bool whole = false;

  void absorb(Level other);
  [[nodiscard]] std::size_t triangles() const;
  [[nodiscard]] GridBox bounds() const;
};

/// Colours that are close enough to be averaged have the same shade. Opaque and transparent ones never do.
[[nodiscard]] inline std::uint32_t shadeOf(Colour colour) {
  const auto coarse = [](std::uint8_t channel) { return static_cast<std::uint32_t>(channel >> 5); };
  return coarse(colour.red) | coarse(colour.green) << 3 | coarse(colour.blue) << 6 |
         (colour.opaque() ? 0 : 1 + coarse(colour.alpha)) << 9;
}

/// A weighted mean of sRGB values, which is how pixels blend on screen. One colour alone comes back exactly.
class ColourMean {
 public:
  void add(Colour colour, float weight) {
    sum_ += glm::dvec4(colour.red, colour.green, colour.blue, colour.alpha) * static_cast<double>(weight);
    weight_ += weight;
  }
  /// Some weight has been added.
  [[nodiscard]] Colour mean() const {
    const glm::u8vec4 mean(sum_ / weight_ + 0.5);
    return {mean.x, mean.y, mean.z, mean.w};
  }

 private:
  glm::dvec4 sum_{0};
  double weight_ = 0;
};

}  // namespace gangway::packing
