#pragma once

#include "librender/raster/tile_walk.h"

namespace gangway::render::raster {

/// What all tiles of one frame work from.
struct FrameInView {
  const Cut& cut;
  const Optics& optics;
  const Shading& shading;
  /// Of the cut's entries.
  std::span<const FloatBox> boxes;
};

/// Finds what is seen of a cut in one tile after another, for GL to draw. Each thread has its own.
class TileCuller {
 public:
  /// Marks for an entry: its box may be visible, and one of its triangles is.
  static constexpr std::uint8_t kMayShow = 1;
  static constexpr std::uint8_t kShows = 2;

  /// Rasterises a tile. `marks` has a slot for each entry.
  void cull(const FrameInView& frame, const PixelRect& pixels, std::span<std::uint8_t> marks);
  /// Fills both meshes with the triangles that are seen in the last tile.
  void emit(const FrameInView& frame, ScreenMesh& opaque, ScreenMesh& transparent, std::span<std::uint8_t> marks);
  /// The meshlets whose boxes may show in the last tile.
  [[nodiscard]] std::vector<MeshletRef> listMeshlets();
  /// The opaque meshlets that own pixels of the last tile.
  [[nodiscard]] std::vector<Label> countPixels();

 private:
  /// A triangle is drawn only in the panes of the tile where it is seen, since a long pipe is mostly hidden and a
  /// software driver pays for its whole length. Panes are as large as llvmpipe's own bins.
  static constexpr int kPanePixels = 64;
  static constexpr int kSidePanes = kTilePixels / kPanePixels;
  static constexpr int kPanes = kSidePanes * kSidePanes;

  void emitOpaque(const FrameInView& frame, ScreenMesh& mesh, std::span<std::uint8_t> marks);
  void emitTransparent(const FrameInView& frame, ScreenMesh& mesh, std::span<std::uint8_t> marks);

  TileWalk walk_;
  /// For each of the walk's entries, its place in the cut.
  std::vector<std::uint32_t> places_;
  /// For each id, a bit for each pane that sees it.
  std::vector<std::uint8_t> panes_;
  std::array<std::vector<std::uint32_t>, kPanes> paneIndices_;
};

}  // namespace gangway::render::raster
