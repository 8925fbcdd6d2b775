#pragma once

#include <span>

#include "librender/raster/screen_meshlet.h"
#include "librender/raster/tile.h"

namespace gangway::render::raster {

/// How to rasterise some triangles.
struct Stroke {
  enum class Kind : std::uint8_t {
    kOpaque,
    /// They are blended, in order, over a tile that has been shaded.
    kBlended,
    /// They only learn whether they would show if they were blended.
    kTested,
  };
  /// What becomes of back faces.
  enum class Backs : std::uint8_t { kSkipped, kLitFromBehind, kLitAsFronts };

  Kind kind = Kind::kOpaque;
  Backs backs = Backs::kLitFromBehind;
  std::span<const Finish> palette;
  /// Takes normals to the world's frame.
  glm::mat3 turn{1};
  /// If there are any, the nearness of all that has each paint.
  std::span<const float> heights;
};

/// Draws the triangles that are `shown`, and gives an id to each that may cover a pixel. It returns those that it left
/// out because they must be clipped first. A pixel is covered if its centre is inside a triangle, or on a left or
/// bottom edge, as in OpenGL.
TriangleMask drawTriangles(Tile& tile, const ScreenMeshlet& vertices, std::span<const MeshletTriangle> triangles,
                           const TriangleMask& shown, const Stroke& stroke);

}  // namespace gangway::render::raster
