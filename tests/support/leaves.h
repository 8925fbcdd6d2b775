#pragma once

#include <array>
#include <tuple>
#include <vector>

#include "formats/store/store.h"

namespace gangway {

/// A triangle of full detail, in metres.
struct LeafTriangle {
  PartId part = 0;
  Colour colour;
  /// In ascending order, so that winding makes no difference.
  std::array<std::array<double, 3>, 3> corners{};

  bool operator==(const LeafTriangle&) const = default;
  bool operator<(const LeafTriangle& other) const {
    return std::tie(part, corners) < std::tie(other.part, other.corners);
  }
};

/// All of a store's, as placed, in ascending order. Corners are rounded to `stepMetres`.
[[nodiscard]] std::vector<LeafTriangle> leafTriangles(const Store& store, double stepMetres);

}  // namespace gangway
