#pragma once

#include "librender/frame/visible_set.h"
#include "librender/gl/draw/projecting_program.h"
#include "librender/raster/slicer.h"

namespace gangway::render::gl {

/// Fills the faces that sections open in solids.
class CapPainter {
 public:
  /// `shading` must outlive it.
  CapPainter(const Grid& grid, const Shading& shading);

  /// Draws onto the canvas that has been begun, and returns the number of triangles.
  std::uint64_t paint(const VisibleSet& set, const Lens& lens);

 private:
  std::uint64_t paintSection(const VisibleSet& set, const Lens& lens, std::size_t section);

  Grid grid_;
  const Shading& shading_;
  /// One for each section of the last frame.
  std::vector<raster::Slicer> slicers_;
  ProjectingProgram program_;
  GlVertexArray array_;
  GlBuffer vertices_;
};

}  // namespace gangway::render::gl
