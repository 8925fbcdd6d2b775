#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "libpack/hlod/level_strand.h"
#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// How a patch lies beside surfaces of other colours, so closely that an error could change which is in front.
struct Layering {
  /// What hides a patch that is covered from both sides.
  struct Cover {
    /// Of the outermost layer on the side that it leans to.
    Colour colour;
    /// Of all the layers, in order.
    std::vector<SourceId> sources;
  };

  /// 1 if it may move only toward its front, -1 if only toward its back, or else 0.
  float lean = 0;
  /// How far it may still move the other way.
  float playSteps = 0;
  /// It is covered from both sides, and leans toward its cover, or else it is a tube within its cover. That is dropped
  /// once it has the cover's colour.
  bool hidden = false;
  /// How far away the cover is at most. For a cover, how far away the layers are that it answers for.
  float gapSteps = 0;
  std::optional<Cover> cover;
};

/// The middle of a round tube, as the source has it. Lengths are in grid steps.
struct Centreline {
  std::vector<glm::dvec3> points;
  float radius = 0;
  /// How far the source lies from a true tube of that radius, and how much of that is due to its facets.
  float strays = 0;
  float sagitta = 0;
  /// 1 if the tube's front is its outside, or else -1.
  float facing = 1;
};

/// A patch on its way up the hierarchy. Lengths are in grid steps.
struct LevelPatch : Patch {
  /// Bounds the distance between it and all of the source that it stands for, in both directions.
  float errorSteps = 0;
  /// Its area before any collapse, or 0 if it has had none.
  float fullArea = 0;
  /// The largest limit that edge collapse has run to, and the smallest at which it made the patch waste away.
  float collapsedSteps = 0;
  float wastesSteps = std::numeric_limits<float>::infinity();
  /// By what share collapse has enlarged its shadow.
  float closedShare = 0;
  /// It has many holes, through which what lies behind it may show.
  bool porous = false;
  Layering layering;
  /// Empty unless it is all round tubes.
  std::vector<Centreline> centrelines;
  /// As `markTiles` last found it.
  bool tile = false;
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
  std::vector<LevelStrand> strands;

  void add(const LevelStrand& strand);
  void absorb(Level other);
  /// As they are drawn, so a strand is two.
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
