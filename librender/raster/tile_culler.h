#pragma once

#include "librender/raster/depth_tile.h"
#include "librender/raster/node_in_view.h"

namespace gangway::render::raster {

/// What all tiles of one frame work from.
struct FrameInView {
  const Cut& cut;
  const Shading& shading;
  /// In the cut's drawing order.
  std::span<NodeInView> nodes;
};

/// Finds the triangles that are seen in one tile after another. Each thread has its own.
class TileCuller {
 public:
  /// Rasterises a tile, and sets to 1 the slot in `seen` of each entry whose box may show in it.
  void cull(const FrameInView& frame, const PixelRect& pixels, std::span<std::uint8_t> seen);
  /// Fills both meshes with the triangles that are seen in the last tile.
  void emit(const FrameInView& frame, ScreenMesh& opaque, ScreenMesh& transparent);
  /// The meshlets whose boxes may show in the last tile.
  [[nodiscard]] std::vector<MeshletRef> listMeshlets(const FrameInView& frame);
  /// The opaque meshlets that own pixels of the last tile.
  [[nodiscard]] std::vector<Label> countPixels(const FrameInView& frame) const;

 private:
  /// A triangle is drawn only in the panes of the tile where it is seen, since a long pipe is mostly hidden and a
  /// software driver pays for its whole length. Panes are as large as llvmpipe's own bins.
  static constexpr int kPanePixels = 64;
  static constexpr int kSidePanes = DepthTile::kSidePixels / kPanePixels;
  static constexpr int kPanes = kSidePanes * kSidePanes;

  void drawOpaque(const FrameInView& frame);
  TriangleMask draw(const MeshletInView& meshlet, const Lens& lens, bool opaque);
  [[nodiscard]] PixelRect panePixels(int pane) const;
  void findPanes();
  void emitOpaque(const FrameInView& frame, ScreenMesh& mesh);
  void emitTransparent(const FrameInView& frame, ScreenMesh& mesh);

  DepthTile tile_;
  /// The opaque meshlets that have been drawn. A triangle's id is made of its meshlet's place here, and its own.
  std::vector<MeshletInView> drawn_;
  /// Those with blended triangles, each after its blending distance.
  std::vector<std::pair<float, MeshletInView>> transparent_;
  std::vector<std::uint32_t> ids_;
  /// Which triangles of each drawn meshlet are seen, and for each id of those, a bit for each pane that sees it.
  std::vector<TriangleMask> visible_;
  std::vector<std::uint16_t> panes_;
  std::array<std::vector<std::uint32_t>, kPanes> paneIndices_;
};

}  // namespace gangway::render::raster
