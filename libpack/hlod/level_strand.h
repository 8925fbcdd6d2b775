#pragma once

#include "formats/store/node.h"

namespace gangway::packing {

/// A strand of formats/store/strand.h on its way up the hierarchy. Lengths are in grid steps.
struct LevelStrand {
  std::array<glm::dvec3, 2> ends{};
  /// As in StrandSection.
  float broad = 0;
  float narrow = 0;
  glm::vec3 across{0};
  /// Bounds how far its axis lies from the source, and how far the source lies beyond its narrower half-width.
  float errorSteps = 0;
  Colour colour;
  PartId part = 0;
  SourceId source = 0;

  [[nodiscard]] glm::dvec3 middle() const { return (ends[0] + ends[1]) / 2.0; }
  [[nodiscard]] glm::vec3 along() const { return ends[1] - ends[0]; }
  /// Holds it as it is drawn.
  [[nodiscard]] GridBox bounds() const;
  /// The area that it covers when it is seen along `sight`, which is of unit length.
  [[nodiscard]] float shadow(const glm::vec3& sight) const;
  /// In proportion to its mean shadow.
  [[nodiscard]] float weight() const;
};

/// Putting a strand's ends on the grid moves them by less than this.
constexpr float kStrandSnapSteps = 0.87F;

/// Finds the cross-section that is about as wide as something else from every side.
class SectionFit {
 public:
  static constexpr std::size_t kSides = 6;

  /// `axis` is of unit length. The first side is the one nearest to `likely`, which should be a broad or a narrow one.
  SectionFit(const glm::vec3& axis, const glm::vec3& likely);

  /// A direction at right angles to the axis along which a width is measured, and the one from which that is seen.
  [[nodiscard]] const glm::vec3& across(std::size_t side) const { return sides_[side]; }
  [[nodiscard]] const glm::vec3& sight(std::size_t side) const { return sides_[(side + kSides / 2) % kSides]; }
  void fit(const std::array<float, kSides>& halfWidths, LevelStrand& strand) const;

 private:
  std::array<glm::vec3, kSides> sides_{};
};

/// A strand spreads its width evenly, so what it replaces must have its centroid within this share of its length of
/// its middle, or else within the error.
constexpr float kMostLopsidedShare = 0.12F;

}  // namespace gangway::packing
