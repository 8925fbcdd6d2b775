#pragma once

#include <span>
#include <vector>

#include "librender/raster/screen_meshlet.h"

namespace gangway::render::raster {

/// Twice the area in square subpixels, positive if the corners run anticlockwise.
[[nodiscard]] inline std::int64_t signedArea(const ScreenPoint& a, const ScreenPoint& b, const ScreenPoint& c) {
  return std::int64_t{b.x - a.x} * (c.y - a.y) - std::int64_t{c.x - a.x} * (b.y - a.y);
}

/// How to rasterise some triangles.
struct Stroke {
  /// The id of the first triangle. The others follow on.
  std::uint32_t firstId = 0;
  bool skipBackFaces = false;
  /// Otherwise they are only tested, as transparent ones must be.
  bool occludes = true;
};

/// The depth of a rectangle of the picture, with the id of the nearest triangle at each pixel.
///
/// It follows Hasselgren, Andersson and Akenine-Möller, "Masked Software Occlusion Culling", 2016, in rasterising by
/// SIMD spans and in testing boxes between draws against coarse blocks. It keeps a full depth for each pixel, since a
/// plant's pipes leave few blocks with only two layers, and so can tell exactly which triangles are seen.
/// A pixel is covered if its centre is inside a triangle, or on a left or bottom edge.
class DepthTile {
 public:
  static constexpr int kSidePixels = 256;
  static constexpr int kBlockPixels = 8;
  static constexpr std::uint32_t kNoId = 0xFFFFFFFF;

  struct Outcome {
    /// Of a stroke that does not occlude, those that are nearest at some pixel.
    TriangleMask passed;
    /// Those that were left out because they must be clipped first.
    TriangleMask unclipped;
  };

  /// Clears it. `pixels` is at most kSidePixels each way, and starts at a multiple of that.
  void reset(const PixelRect& pixels, bool orthographic = false);
  [[nodiscard]] const PixelRect& pixels() const { return pixels_; }

  /// False if all of `box` that lies in the tile is behind what has been drawn.
  [[nodiscard]] bool mayShow(const ScreenBox& box);
  /// Draws the triangles that are `shown`.
  Outcome draw(const ScreenMeshlet& vertices, std::span<const MeshletTriangle> triangles, const TriangleMask& shown,
               const Stroke& stroke);
  /// True if it was nearest at some pixel.
  bool draw(const std::array<ScreenPoint, 3>& corners, const Stroke& stroke);

  /// Appends the id of each triangle that is nearest at some pixel of `pane`, perhaps more than once.
  /// The pane lies in the tile, and starts at a multiple of kBlockPixels.
  void listIds(const PixelRect& pane, std::vector<std::uint32_t>& ids) const;
  [[nodiscard]] std::uint32_t idAt(glm::ivec2 pixel) const;

  // The SIMD code of each instruction set works on these.
  /// The nearness of the background: about -1.7e38, and one byte four times over, for quick clearing.
  static constexpr int kFarthestByte = 0xFE;
  static constexpr float kFarthest = std::bit_cast<float>(kFarthestByte * 0x01010101U);
  static constexpr int kSideBlocks = kSidePixels / kBlockPixels;
  /// Rows are padded, or those of one block would share a set of the cache.
  static constexpr int kStride = kSidePixels + 16;
  struct Buffers {
    alignas(64) std::array<float, std::size_t{kStride} * kSidePixels> nearness;
    /// After one row that is never drawn, so that every pixel has neighbours to its left and below.
    alignas(64) std::array<std::uint32_t, std::size_t{kStride} * (kSidePixels + 1)> ids;
    /// No pixel of each block is farther than this. It is brought up to date when a test needs it.
    alignas(64) std::array<float, std::size_t{kSideBlocks} * kSideBlocks> blocks;
  };

 private:
  PixelRect pixels_;
  bool orthographic_ = false;
  std::unique_ptr<Buffers> buffers_ = std::make_unique<Buffers>();
};

}  // namespace gangway::render::raster
