#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "libpack/import/sink.h"

namespace gangway::packing {

// Far from the origin, single precision has steps that show: half a metre, in most map coordinates.

/// Nobody sees a step as small.
constexpr double kFinestSeenMetres = 0.001;
constexpr const char* kExportNearOrigin = "export it near the origin, and give `offset` in a project file";

/// How coarse floats are where a mesh lies, in its own unit.
struct FloatGrain {
  double step = 0;
  /// 0 if it has no triangle with finite corners.
  double meanEdge = 0;
  /// Every coordinate is a float, and two corners of some triangle have become one.
  bool hasCollapsed = false;
};

/// The distance between floats at the largest coordinate. 0 if that is not finite.
[[nodiscard]] inline double floatStepAt(const glm::dvec3& point) {
  const double largest = std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)});
  return std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest) + 1 - std::numeric_limits<float>::digits) : 0;
}

[[nodiscard]] inline double largestScaleOf(const glm::dmat4& placement) {
  return std::max({glm::length(placement[0]), glm::length(placement[1]), glm::length(placement[2])});
}

[[nodiscard]] inline FloatGrain grainOf(const Mesh& mesh) {
  FloatGrain grain;
  glm::dvec3 largest(0);
  std::size_t edges = 0;
  bool areFloats = true;
  for (std::size_t i = 0; i < mesh.indices.size() / 3 * 3; ++i) {
    const glm::dvec3& from = mesh.positions[mesh.indices[i]];
    const std::uint32_t next = mesh.indices[i % 3 == 2 ? i - 2 : i + 1];
    const double length = glm::distance(from, mesh.positions[next]);
    if (!(length + glm::length(from) < std::numeric_limits<float>::max())) continue;
    largest = glm::max(largest, glm::abs(from));
    areFloats = areFloats && glm::dvec3(glm::vec3(from)) == from;
    // A strip repeats an index on purpose.
    grain.hasCollapsed = grain.hasCollapsed || (length == 0 && next != mesh.indices[i]);
    grain.meanEdge += length;
    ++edges;
  }
  if (edges == 0) return {};
  return {floatStepAt(largest), grain.meanEdge / static_cast<double>(edges), grain.hasCollapsed && areFloats};
}

/// Whether a step shows in a surface with such edges. One of a hand's breadth shows in any.
[[nodiscard]] inline bool isSeen(double stepMetres, double meanEdgeMetres) {
  constexpr double kShareOfEdge = 0.02;
  constexpr double kAlwaysSeenMetres = 0.1;
  return stepMetres > kFinestSeenMetres && stepMetres > std::min(kShareOfEdge * meanEdgeMetres, kAlwaysSeenMetres);
}

/// The cause of such a loss.
[[nodiscard]] inline std::string deformedByFloats(double stepMetres) {
  return fmt::format("single precision has deformed it, with steps of {:.0f} mm; {}", stepMetres * 1000,
                     kExportNearOrigin);
}

}  // namespace gangway::packing
