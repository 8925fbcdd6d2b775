#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "libpack/assemble/build_store.h"

namespace gangway::packing {

class NodeLibrary;

/// Where people go, and how finely that is divided.
struct CellPlacing {
  std::vector<std::filesystem::path> paths;
  double pathWidthMetres = 1.5;
  /// Files of weighted points.
  std::vector<std::filesystem::path> emphasis;
  /// Floors are also taken if there are neither paths nor points.
  bool floors = false;
  double headroomMetres = 1.9;
  /// Eyes outside it get no cells.
  std::optional<Box> within;
  std::optional<std::size_t> count;
  double sizeMetres = 2;
};

/// The cells' boxes, of which there is at least one. It takes up to about `memoryBytes`. Throws FileError.
[[nodiscard]] std::vector<Box> placeCells(NodeLibrary& library, const CellPlacing& placing, std::uint64_t memoryBytes,
                                          const BuildProgress& progress);

}  // namespace gangway::packing
