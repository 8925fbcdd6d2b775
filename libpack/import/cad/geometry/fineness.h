#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "libpack/import/read_context.h"

namespace gangway::packing {

constexpr double kFullTurn = 2 * std::numbers::pi;

/// How closely triangles follow a curved surface.
struct Fineness {
  /// Bounds the work for an absurd radius. At 1 mm it is reached at a radius of 850 m.
  static constexpr double kMostSegments = 2048;

  double deflectionMetres = 0;
  double angleRadians = 0;

  [[nodiscard]] static Fineness of(const ReadOptions& options) {
    return {options.deflectionMetres, options.angleDegrees * kFullTurn / 360};
  }

  /// For a surface that curves two ways, where the two departures add.
  [[nodiscard]] Fineness halved() const { return {deflectionMetres / 2, angleRadians}; }

  [[nodiscard]] int segmentsOfArc(double radiusMetres, double arcRadians) const {
    const double sagittaAngle = 2 * std::acos(std::max(0.0, 1 - deflectionMetres / std::abs(radiusMetres)));
    // Files round their angles, and a right angle must not gain a segment for that.
    const double segments = std::ceil(std::abs(arcRadians) / std::min(sagittaAngle, angleRadians) - 1e-4);
    return segments >= 1 ? static_cast<int>(std::min(segments, kMostSegments)) : 1;
  }

  /// A multiple of four, so that bounds are exact and pipes that meet at right angles share their rim.
  [[nodiscard]] int segmentsOfCircle(double radiusMetres) const {
    return (segmentsOfArc(radiusMetres, kFullTurn) + 3) / 4 * 4;
  }

  /// `segments`, or fewer where sweeping so many points through them would make an absurd surface, as a wrong unit
  /// does.
  [[nodiscard]] static int afforded(int segments, std::size_t points) {
    constexpr std::size_t kMostVertices = 250'000;
    constexpr int kFewestSegments = 32;
    const auto most = static_cast<int>(kMostVertices / std::max<std::size_t>(points, 1) / 4 * 4);
    return std::min(segments, std::max(most, kFewestSegments));
  }
};

}  // namespace gangway::packing
