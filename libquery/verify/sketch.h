#pragma once

#include <atomic>
#include <glm/mat3x3.hpp>
#include <glm/vec2.hpp>
#include <optional>

#include "formats/store/node.h"

namespace gangway::query {

/// A square, parallel view of opaque surfaces, lit as the viewer lights them. Any thread may draw on it, and the result
/// does not depend on the order.
class Sketch {
 public:
  /// It looks along `sight`, which is not upright, and holds all of `bounds`.
  Sketch(const Box& bounds, const glm::dvec3& sight, int sidePixels);

  void draw(const Geometry& geometry);
  /// Absent where nothing is drawn.
  [[nodiscard]] std::optional<Colour> at(glm::ivec2 pixel) const;

 private:
  /// The corners are in pixels, with depth as z.
  void fill(std::array<glm::dvec3, 3> corners, Colour colour);

  glm::dvec3 centre_;
  /// Right, up and away.
  glm::dmat3 axes_;
  double pixelsPerMetre_;
  int side_;
  /// The depth above the colour, so that the least is the nearest.
  std::vector<std::atomic<std::uint64_t>> pixels_;
};

}  // namespace gangway::query
