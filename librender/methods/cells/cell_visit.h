#pragma once

#include <cstdint>

namespace gangway::render::inline methods::cells {

/// What a frame found of the viewpoint cell that its eye is in.
struct CellVisit {
  std::uint32_t index = 0;
  /// The frame before was in another cell.
  bool crossed = false;
  /// All of the cell's data was in memory when the frame was submitted.
  bool loaded = false;
  /// Some that was not is on its way.
  bool awaited = false;
};

}  // namespace gangway::render::inline methods::cells
