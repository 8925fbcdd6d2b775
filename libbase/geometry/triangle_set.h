#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "libbase/geometry/corners.h"

namespace gangway::inline base {

/// Answers how far points are from some triangles. It is built in one pass, with no sorting, so queries are quick as
/// far as consecutive triangles lie together. The answers are the same on every processor.
class TriangleSet {
 public:
  static constexpr std::size_t kWidth = 8;
  using Lanes = std::array<float, kWidth>;
  /// Eight triangles: a corner and the two edges from it.
  struct Block {
    std::array<Lanes, 9> coordinates;
  };
  /// The boxes of eight blocks, or of eight of the branches below.
  struct Branch {
    std::array<Lanes, 6> bounds;
  };
  struct Nearest {
    float distance = 0;
    std::uint32_t triangle = 0;
  };

  /// There is at least one triangle.
  explicit TriangleSet(std::span<const Corners> triangles);

  /// The nearest triangle, or any that is within `enough`. The search starts at `hint`: pass the last answer.
  [[nodiscard]] Nearest nearest(const glm::vec3& point, float enough, std::uint32_t hint) const;
  /// The distance of each of eight points from one triangle.
  [[nodiscard]] Lanes distancesTo(std::uint32_t triangle, const std::array<glm::vec3, kWidth>& points) const;

 private:
  std::uint32_t count_;
  std::vector<Block> blocks_;
  /// From the branches over the blocks up to the single root.
  std::vector<std::vector<Branch>> tiers_;
};

}  // namespace gangway::inline base
