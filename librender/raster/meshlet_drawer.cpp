#include "librender/raster/meshlet_drawer.h"

#include "formats/store/halved_strands.h"
#include "librender/raster/clip.h"

namespace gangway::render::raster {

void MeshletDrawer::drawPieces(Tile& tile, const Stroke& stroke) {
  const std::uint32_t firstId = tile.nextId;
  if (!pieces_.empty()) drawTriangles(tile, screen_, pieces_, TriangleMask::before(pieces_.size()), stroke);
  for (std::uint32_t id = firstId; id < tile.nextId; ++id) tile.triangles[id] = wholes_[tile.triangles[id]];
  pieces_.clear();
  wholes_.clear();
  pieceVertices_ = 0;
}

void MeshletDrawer::draw(Tile& tile, const Optics& optics, const Geometry& geometry, const Meshlet& meshlet,
                         const Pose& pose, bool sectioned, const TriangleMask& shown, const Stroke& stroke) {
  const std::span<const Vertex> vertices = shownVertices(geometry, meshlet, pose, optics, turned_);
  const std::span<const MeshletTriangle> triangles = trianglesOf(geometry, meshlet);
  projectVertices(vertices, pose, sectioned, optics, screen_);
  const TriangleMask unclipped = drawTriangles(tile, screen_, triangles, shown, stroke);
  if (!unclipped.any()) return;

  std::array<std::int32_t, kMaxMeshletVertices> codes;
  findOutcodes(vertices, pose, optics, {tile.pixels.min + tile.window.min, tile.pixels.min + tile.window.max}, codes);
  ClippedTriangle clipped;
  unclipped.forEach([&](std::uint32_t index) {
    const auto& [a, b, c] = triangles[index];
    if ((codes[a] & codes[b] & codes[c]) != 0) return;
    clipTriangle(cornersOf(triangles[index], vertices, pose), optics, clipped);
    if (clipped.count == 0) return;
    if (pieceVertices_ + clipped.count > screen_.size()) drawPieces(tile, stroke);
    const bool flat = vertices[a].normal == vertices[b].normal && vertices[a].normal == vertices[c].normal;
    const glm::mat3 normals = flat ? glm::mat3(0)
                                   : glm::mat3(unpackNormal(vertices[a].normal), unpackNormal(vertices[b].normal),
                                               unpackNormal(vertices[c].normal));
    const auto first = static_cast<std::uint8_t>(pieceVertices_);
    for (std::size_t i = 0; i < clipped.count; ++i, ++pieceVertices_) {
      const ClippedTriangle::Corner& corner = clipped.corners[i];
      screen_[pieceVertices_] = {corner.point, flat ? vertices[a].normal : packNormal(normals * corner.weights),
                                 vertices[a].paint};
      if (i < 2) continue;
      pieces_.push_back({first, static_cast<std::uint8_t>(first + i - 1), static_cast<std::uint8_t>(first + i)});
      wholes_.push_back(static_cast<std::uint8_t>(index));
    }
  });
  drawPieces(tile, stroke);
}

}  // namespace gangway::render::raster
