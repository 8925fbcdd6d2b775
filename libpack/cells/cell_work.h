#pragma once

#include <optional>
#include <string>

#include "libpack/cells/making/make_cell.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::packing {

/// The cells that a job has made, each in a file of the work folder that is named for all that it depends on. Any
/// thread may call any method.
class CellWork {
 public:
  /// What was made of one box. A cell that does not meet the budget is empty.
  using Outcome = std::optional<MadeCell>;

  /// `folder` must outlive it.
  CellWork(WorkFolder& folder, std::uint64_t geometryHash, const CellOptions& options);

  /// Empty if it has not been made, or its file is damaged. Either way the folder will keep it.
  [[nodiscard]] std::optional<Outcome> find(const Box& viewpoints) const;
  void put(const Box& viewpoints, const Outcome& outcome) const;

 private:
  [[nodiscard]] std::string nameOf(const Box& viewpoints) const;

  WorkFolder& folder_;
  std::uint64_t seed_;
};

}  // namespace gangway::packing
