#pragma once

#include <glm/vec3.hpp>
#include <optional>
#include <span>
#include <vector>

#include "formats/documents/emphasis_file.h"
#include "libbase/geometry/camera.h"

namespace gangway::packing {

/// Eyes that walk a floor or follow a path are in a layer this thick.
constexpr double kEyeLayerMetres = 0.8;

/// A small box of places for an eye. A list of them is the viewpoint emphasis function of Aliaga et al., "A Framework
/// for the Real-Time Walkthrough of Massive Models", 1998.
struct EyeSpot {
  glm::dvec3 centreMetres{0};
  float widthMetres = 0;
  float heightMetres = 0;
  /// The function's value here.
  float weight = 1;

  [[nodiscard]] Box box() const {
    const glm::dvec3 half = glm::dvec3(widthMetres, widthMetres, heightMetres) / 2.0;
    return {centreMetres - half, centreMetres + half};
  }
  [[nodiscard]] double cubicMetres() const { return double{widthMetres} * widthMetres * heightMetres; }
  [[nodiscard]] double emphasis() const { return weight * cubicMetres(); }
};

/// A lane of `widthMetres` along the cameras. Where a camera has jumped from the one before, the two are not joined.
[[nodiscard]] std::vector<EyeSpot> spotsAlong(std::span<const Camera> cameras, double widthMetres);

/// Interpolates the weights over the points' Delaunay tetrahedra. Points that lie about one plane are taken as a layer
/// of eyes, and joined by triangles. Spots outside `within` may be left out. Throws MalformedData if the points enclose
/// nothing, or nothing with a weight.
[[nodiscard]] std::vector<EyeSpot> spotsAmong(std::span<const WeightedPoint> points,
                                              const std::optional<Box>& within = {});

}  // namespace gangway::packing
