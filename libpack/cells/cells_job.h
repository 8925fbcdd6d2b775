#pragma once

#include <functional>
#include <optional>
#include <string>

#include "libpack/cells/making/cell_options.h"
#include "libpack/cells/placing/place_cells.h"
#include "libpack/job/work/limits.h"

namespace gangway::packing {

/// From a few cells.
struct CellsEstimate {
  /// All of them, and those that this job has yet to make.
  std::size_t cells = 0;
  std::size_t left = 0;
  double secondsLeft = 0;
  /// What all will add to the store.
  std::uint64_t bytes = 0;
  /// Those that it is from, and how many of these meet the budget at no level of detail.
  std::size_t tried = 0;
  std::size_t overBudget = 0;
};

struct CellsRequest {
  /// One of several jobs, from 0, each of which makes some of the cells.
  struct Share {
    std::size_t index = 0;
    std::size_t of = 1;
  };

  std::filesystem::path store;
  CellPlacing placing;
  CellOptions options;
  Limits limits;
  std::filesystem::path work;
  /// With either of these, the store is left as it is.
  std::optional<Share> share;
  bool estimateOnly = false;
  std::function<void(const CellsEstimate&)> onEstimate;
  std::function<void(const std::string&)> warnNow;
};

struct CellsReport {
  CellsEstimate estimate;
  /// By this job, and by earlier ones.
  std::size_t made = 0;
  std::size_t reused = 0;

  // The rest is set if the store was written.
  std::optional<CellsLink> added;
  std::uint64_t largestBytes = 0;
  /// Over the cells: half a cull box's side, and the LOD scale.
  double meanReachMetres = 0;
  double meanErrorRadians = 0;
  /// The cells that meet the budget at no level of detail, and are left out.
  std::vector<Box> overBudget;
};

/// Less than this does not hold the program and one cell's work.
[[nodiscard]] std::uint64_t leastCellsMemoryBytes(const CellOptions& options);

/// Where the job keeps its work.
[[nodiscard]] std::filesystem::path cellsWorkFolder(const CellsRequest& request);

/// Makes viewpoint cells, and puts them in place of any that the store has. A failure leaves the store as it was, and
/// the same request then resumes. Throws FileError.
CellsReport addCells(const CellsRequest& request, const BuildProgress& progress);

}  // namespace gangway::packing
