#pragma once

#include <memory>

#include "librender/gl/draw/screen.h"
#include "librender/methods/cells/cell_walk.h"

namespace gangway::render::inline methods::cells {

/// Viewpoint cells, as in Aliaga et al., "MMR", 1999. With kWholeCells, a frame in motion is a cell's near geometry and
/// its depth meshes. Either way, `culler` culls each cut, and is told the best occluders of the eye's cell. A frame
/// whose eye is in a cell has a CellVisit. A store without cells gets ordinary frames.
///
/// It takes a share of `memoryBytes`. `screen` must outlive it. Throws std::runtime_error if the driver cannot draw
/// cells.
[[nodiscard]] std::unique_ptr<BackEnd> createCellBackEnd(const ModelAccess& model, CellWalk::Use use,
                                                         std::uint64_t memoryBytes, std::unique_ptr<Culler> culler,
                                                         gl::Screen& screen);

}  // namespace gangway::render::inline methods::cells
