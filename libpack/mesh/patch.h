#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "formats/store/node.h"
#include "libbase/geometry/corners.h"

namespace gangway::packing {

/// Triangles of one part, on the grid and welded by position. They are all opaque or all transparent.
/// The packer's stages hand these on, each normally one connected surface.
struct Patch {
  struct Triangle {
    /// All different.
    std::array<std::uint32_t, 3> points;
    std::array<PackedNormal, 3> normals;
    Colour colour;
    /// As in Paint. Only merging sets it.
    std::uint8_t roughness = 0;
  };

  PartId part = 0;
  SourceId source = 0;
  SurfaceKind kind = SurfaceKind::kTwoSided;
  /// For kSolid, holds the whole closed surface that this is a piece of.
  GridBox solidBounds;
  std::vector<GridPoint> points;
  /// Empty, or 1 for each point on an edge that partitioning cut. Such a point never moves, or a crack would open.
  std::vector<std::uint8_t> cut;
  std::vector<Triangle> triangles;

  [[nodiscard]] GridBox bounds() const;
  /// In grid steps from `origin`.
  [[nodiscard]] Corners cornersOf(const Triangle& triangle, const GridPoint& origin) const {
    return {glm::vec3(points[triangle.points[0]] - origin), glm::vec3(points[triangle.points[1]] - origin),
            glm::vec3(points[triangle.points[2]] - origin)};
  }
  /// A patch of the same part and kind, with no geometry.
  [[nodiscard]] Patch emptyCopy() const { return {part, source, kind, solidBounds}; }
};

/// Deals triangles out to `count` patches: triangle `i` goes to `pieces[i]`, or nowhere if that is `count` or more.
/// Order is kept. A point that several pieces use, or that a piece shares with a discarded triangle, is marked as cut.
[[nodiscard]] std::vector<Patch> dealOut(const Patch& patch, std::span<const std::uint32_t> pieces, std::size_t count);

/// Removes the points that no triangle uses.
void dropUnusedPoints(Patch& patch);

}  // namespace gangway::packing
