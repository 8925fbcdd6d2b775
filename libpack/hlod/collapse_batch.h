#pragma once

#include <span>
#include <vector>

#include "libpack/hlod/tints.h"

namespace gangway::packing {

/// Runs meshoptimizer's edge collapse over many patches in one call, each to a limit of its own.
/// Cut points and pins never move.
class CollapseBatch {
 public:
  struct Outcome {
    /// Over the patch's own points. It may be empty.
    std::vector<PointTriple> triangles;
    std::vector<Colour> colours;
  };

  /// `positions` are the patch's points, in steps from the least corner of its box. `limitSteps` is positive, and is
  /// in the simplifier's own measure.
  void add(const Patch& patch, std::span<const glm::vec3> positions, float limitSteps, const TintPlan& tints);

  /// Collapses until `targetTriangles` are left, or the limits stop it. Returns the largest share of a limit used.
  float run(std::size_t targetTriangles);

  /// What became of the patch that was added at `index`.
  [[nodiscard]] Outcome outcome(std::size_t index) const;

 private:
  struct Wedge {
    std::uint32_t point;
    Colour colour;
  };

  void addWedges(const Patch& patch, bool keepShades);

  /// One for each of the simplifier's vertices.
  std::vector<Wedge> wedges_;
  std::vector<glm::vec3> positions_;
  std::vector<PointTriple> triangles_;
  std::vector<std::uint32_t> firstWedges_{0};
};

}  // namespace gangway::packing
