#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "librender/gl/draw/projecting_program.h"
#include "librender/methods/reference/reference_batch.h"

namespace gangway::render::inline methods::reference {

/// Draws each pixel of a batch's pictures as a square splat, where the current camera sees it. The cost depends on the
/// pictures' size alone.
class PointPainter {
 public:
  explicit PointPainter(const Grid& grid);

  /// Draws onto the canvas that has been begun and is still empty, and returns the number of points.
  std::uint64_t paint(const std::shared_ptr<const ReferenceBatch>& batch, const Lens& lens);

 private:
  struct Sheet {
    Lens lens;
    gl::GlTexture colours;
    gl::GlTexture depths;
  };
  /// Which points of a sheet are drawn, by whether a sharp sheet has them in its picture.
  enum class Part { kAll, kWithinSharp, kBeyondSharp };

  void upload(const Reference& reference);
  std::uint64_t paintSheet(const Sheet& sheet, Part part, const Lens& lens);

  Grid grid_;
  /// With one colour for each point, and with projective texturing.
  std::array<gl::ProjectingProgram, 2> programs_;
  gl::GlVertexArray noVertices_;
  std::shared_ptr<const ReferenceBatch> uploaded_;
  /// The wide one is last.
  std::vector<Sheet> sheets_;
};

}  // namespace gangway::render::inline methods::reference
