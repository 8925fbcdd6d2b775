#include "libpack/hlod/level_strand.h"

#include <algorithm>
#include <glm/vec2.hpp>
#include <numbers>

#include "formats/store/strand.h"

namespace gangway::packing {
namespace {

constexpr float kHalfCircle = std::numbers::pi_v<float>;
/// A section that is this nearly round is made so, and can then share its paint with strands that run other ways.
constexpr float kRoundRatio = 0.85F;
/// Covers the rounding of a width as it is stored.
constexpr float kWidthSlack = 1.03F;
/// The cosines and sines of steps of 30 degrees.
constexpr float kRoot = std::numbers::sqrt3_v<float> / 2;
constexpr std::array<glm::vec2, 12> kTurns{{{1, 0},
                                            {kRoot, 0.5F},
                                            {0.5F, kRoot},
                                            {0, 1},
                                            {-0.5F, kRoot},
                                            {-kRoot, 0.5F},
                                            {-1, 0},
                                            {-kRoot, -0.5F},
                                            {-0.5F, -kRoot},
                                            {0, -1},
                                            {0.5F, -kRoot},
                                            {kRoot, -0.5F}}};

}  // namespace

GridBox LevelStrand::bounds() const {
  const double reach = kWidthSlack * kStrandReachPerWidth * broad + 1;
  return {GridPoint(glm::floor(glm::min(ends[0], ends[1]) - reach)),
          GridPoint(glm::ceil(glm::max(ends[0], ends[1]) + reach))};
}

float LevelStrand::shadow(const glm::vec3& sight) const {
  const float length = glm::length(along());
  const glm::vec3 axis = along() / length;
  const glm::vec2 width(broad * glm::dot(sight, glm::cross(axis, across)), narrow * glm::dot(sight, across));
  return 2 * length * glm::length(width) + kHalfCircle * broad * narrow * std::abs(glm::dot(sight, axis));
}

float LevelStrand::weight() const { return glm::length(along()) * (broad + narrow) + 2 * broad * narrow; }

SectionFit::SectionFit(const glm::vec3& axis, const glm::vec3& likely) {
  glm::vec3 second = glm::cross(axis, likely);
  if (!(glm::length(second) > 0.1F * glm::length(likely)))
    second = glm::cross(axis, std::abs(axis.z) < 0.7F ? glm::vec3(0, 0, 1) : glm::vec3(1, 0, 0));
  second = glm::normalize(second);
  const glm::vec3 first = glm::cross(second, axis);
  for (std::size_t side = 0; side < kSides; ++side) sides_[side] = kTurns[side].x * first + kTurns[side].y * second;
}

void SectionFit::fit(const std::array<float, kSides>& halfWidths, LevelStrand& strand) const {
  // The square of an ellipse's width is a constant plus one wave in twice the angle.
  float mean = 0;
  glm::vec2 wave(0);
  for (std::size_t side = 0; side < kSides; ++side) {
    const float square = halfWidths[side] * halfWidths[side] / kSides;
    mean += square;
    wave += 2 * square * kTurns[2 * side];
  }
  const float swing = std::hypot(wave.x, wave.y);
  // Half of the wave's angle.
  glm::vec2 direction = wave.x >= 0 ? glm::vec2(swing + wave.x, wave.y) : glm::vec2(wave.y, swing - wave.x);
  direction = swing > 0 ? glm::normalize(direction / swing) : glm::vec2(1, 0);
  strand.across = direction.x * sides_[0] + direction.y * sides_[kSides / 2];
  strand.broad = std::max(std::sqrt(mean + swing), 1e-3F);
  // A flat bar's corners would fatten the fit just where one looks through a grating.
  strand.narrow = std::sqrt(std::sqrt(std::max(mean - swing, 0.0F)) * std::ranges::min(halfWidths));
  strand.narrow = std::clamp(strand.narrow, 1e-4F * strand.broad, strand.broad);
  if (strand.narrow > kRoundRatio * strand.broad) strand.broad = strand.narrow = std::max(std::sqrt(mean), 1e-3F);
}

}  // namespace gangway::packing
