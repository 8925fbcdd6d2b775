#pragma once

#include "libquery/export/shapes/pose.h"
#include "libquery/export/shapes/topology.h"

namespace gangway::query {

/// A shape as it is written, to which later ones are fitted.
struct Pattern {
  Shape shape;
  /// As in its Topology.
  std::vector<std::uint32_t> twins;
  /// As `seedsOf` gives them.
  std::vector<Topology::Labelled> seeds;
};

struct Fit {
  Pose pose;
  /// The most that a point of the pattern, so placed, lies from that of the copy.
  double errorMetres = 0;
};

/// A pose that lays each triangle of `pattern` on one of `copy`, within the tolerance at every corner, and with normals
/// that agree. So do their colours, unless each shape has only one. With `stretch`, the pattern is connected and lies
/// along its principal axes, and may be scaled along each.
/// The search takes time in proportion to the triangles, so it may miss a pose that exists.
[[nodiscard]] std::optional<Fit> fitPattern(const Pattern& pattern, const Shape& copy, const Topology& topology,
                                            bool stretch, double toleranceMetres);

/// The same check for a pattern whose triangles are in the order of the copy's. `pose` is shortened first.
[[nodiscard]] std::optional<Fit> checkPose(const Shape& pattern, const Shape& copy, const Pose& pose,
                                           double toleranceMetres);

}  // namespace gangway::query
