#pragma once

#include <optional>

#include "formats/store/cell.h"
#include "libpack/cells/making/cell_options.h"

namespace gangway::packing {

class NodeLibrary;

struct MadeCell {
  CellRecord record;
  /// Those that the record names.
  std::vector<Chunk> chunks;
  /// Half the side of its cull box.
  float reachMetres = 0;
};

/// Empty if what lies in and about the cell is over the budget at every level of detail. It works on the current
/// oneTBB arena, and the result does not depend on the threads. Throws FileError if the store is damaged.
[[nodiscard]] std::optional<MadeCell> makeCell(NodeLibrary& library, const Box& viewpoints, const CellOptions& options);

}  // namespace gangway::packing
