#pragma once

#include "librender/raster/strands.h"
#include "librender/raster/triangles.h"

namespace gangway::render::raster {

/// Takes meshlets from their stored form to a tile: it turns strands, projects, clips and rasterises.
class MeshletDrawer {
 public:
  /// Sections are heeded if it is `sectioned`.
  void draw(Tile& tile, const Optics& optics, const Geometry& geometry, const Meshlet& meshlet, const Pose& pose,
            bool sectioned, const TriangleMask& shown, const Stroke& stroke);

 private:
  void drawPieces(Tile& tile, const Stroke& stroke);

  MeshletVertices turned_;
  ScreenMeshlet screen_;
  /// What is left of clipped triangles, over the first `pieceVertices_` of `screen_`, and which triangle each is of.
  std::vector<MeshletTriangle> pieces_;
  std::vector<std::uint8_t> wholes_;
  std::size_t pieceVertices_ = 0;
};

}  // namespace gangway::render::raster
