#pragma once

#include "librender/frame/visible_set.h"
#include "librender/gl/draw/cut_faces.h"
#include "librender/gl/draw/projecting_program.h"
#include "librender/raster/slicer.h"

namespace gangway::render::gl {

/// Whether a box may hold a piece of a cap's outline, which is sliced within a step of its plane.
[[nodiscard]] bool mayOutline(const Box& metres, const glm::dvec4& plane, const Grid& grid);

/// The entries that hold the outlines of the caps in one of the review's sections.
[[nodiscard]] std::vector<const CutEntry*> outlinedEntries(const VisibleSet& set, const glm::dvec4& plane,
                                                           const Grid& grid);

/// Fills the faces that sections open in solids whose geometry is in main memory.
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
  CutFaces faces_;
  ProjectingProgram program_{"cap.vert", "cap.frag", ProjectingProgram::Input::kPoints};
  GlVertexArray array_;
  GlBuffer vertices_;
};

}  // namespace gangway::render::gl
