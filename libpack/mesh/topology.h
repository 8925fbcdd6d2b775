#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "libpack/mesh/patch.h"

namespace gangway::packing {

/// Numbers distinct grid points in the order in which they come.
class PointWelder {
 public:
  /// It is given at most `capacity` different points.
  explicit PointWelder(std::size_t capacity);

  std::uint32_t number(const GridPoint& point);
  [[nodiscard]] std::vector<GridPoint> takePoints() { return std::move(points_); }

 private:
  std::vector<std::uint32_t> slots_;
  std::vector<GridPoint> points_;
};

/// An edge that one triangle alone has, and one that more than two have.
constexpr std::uint32_t kOpenEdge = 0xFFFFFFFF;
constexpr std::uint32_t kBranchingEdge = 0xFFFFFFFE;

/// Edge `3 * t + k` runs from corner `k` of triangle `t` to the next. For each edge, this gives the other triangle's
/// edge between the same points, in either direction, or else kOpenEdge or kBranchingEdge.
[[nodiscard]] std::vector<std::uint32_t> findTwins(const Patch& patch);

[[nodiscard]] constexpr std::uint32_t nextCorner(std::uint32_t corner) {
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}

[[nodiscard]] inline std::uint32_t pointAt(const Patch& patch, std::uint32_t corner) {
  return patch.triangles[corner / 3].points[corner % 3];
}

/// 1 for each point that is an end of an open edge.
[[nodiscard]] std::vector<std::uint8_t> findRimPoints(const Patch& patch, std::span<const std::uint32_t> twins);

/// True for a connected patch that has dozens of holes through it, by its Euler characteristic. `twins` may be empty.
[[nodiscard]] bool hasManyHoles(const Patch& patch, std::span<const std::uint32_t> twins = {});

/// Unmarks the cut points that are on no open edge, since the surface has been joined there.
void keepCutsOnRim(Patch& patch, std::span<const std::uint32_t> twins);

/// Takes out of `whole` its connected pieces that have a point which is `marked`, and at most `mostTriangles`.
[[nodiscard]] Patch takePiecesWith(Patch& whole, std::span<const std::uint8_t> marked, std::size_t mostTriangles);

/// One patch of all their triangles, with equal points joined. A point is cut if it is so in any of them.
[[nodiscard]] Patch weldTogether(std::span<const Patch* const> pieces);

/// The sets of triangles that points connect, in the order of their first triangles.
[[nodiscard]] std::vector<Patch> connectedPieces(Patch patch);

}  // namespace gangway::packing
