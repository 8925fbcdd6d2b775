#pragma once

#include "librender/frame/open_cut.h"
#include "librender/raster/slicer.h"
#include "librender/raster/tile_walk.h"

namespace gangway::render::raster {

/// The faces that sections open in solids. They are drawn first, since nothing lies before them.
class Caps {
 public:
  /// `shading` must outlive it.
  Caps(const Grid& grid, const Shading& shading) : grid_(grid), shading_(shading) {}

  /// Finds them for what is now in memory at and below `root`, as far as any of `eyes` faces them.
  void update(OpenCut& cut, paging::Page& root, std::span<const Optics> eyes);
  /// Draws them in a tile that is empty. Their shades have their colours.
  void draw(TileWalk& walk, const Optics& optics) const;

 private:
  /// Some caps of one section that lie together, with a paint for each.
  struct Patch {
    Geometry geometry;
    std::vector<Finish> palette;
    /// The smaller is on top.
    std::vector<float> heights;
  };

  struct Section {
    Slicer slicer;
    std::vector<Patch> patches;
  };

  [[nodiscard]] std::vector<Patch> patchesOf(const Slicer& slicer, const glm::dvec3& origin) const;

  Grid grid_;
  const Shading& shading_;
  std::vector<Section> sections_;
};

}  // namespace gangway::render::raster
