#pragma once

#include <optional>
#include <vector>

#include "formats/store/cell.h"

namespace gangway::paging {

/// Finds a store's viewpoint cells by place.
class CellMap {
 public:
  explicit CellMap(std::vector<CellRecord> cells);

  [[nodiscard]] const CellRecord& operator[](std::uint32_t cell) const { return cells_[cell]; }
  [[nodiscard]] const std::vector<CellRecord>& cells() const { return cells_; }
  /// Those that overlap `box`.
  [[nodiscard]] std::vector<std::uint32_t> overlapping(const Box& box) const;
  /// A cell that holds `eye`: `last` if that still does, or else the one whose centre is nearest.
  [[nodiscard]] std::optional<std::uint32_t> at(const glm::dvec3& eye, std::optional<std::uint32_t> last) const;
  /// The cells that an eye will need as it goes on along `heading`, the soonest first. A heading of zero gives the
  /// cells that a step in any direction would reach.
  [[nodiscard]] std::vector<std::uint32_t> ahead(const glm::dvec3& eye, const glm::dvec3& heading) const;

 private:
  std::vector<CellRecord> cells_;
  /// Neighbours follow one another, so these are tight: the bounds of each run of cells.
  std::vector<Box> runs_;
};

}  // namespace gangway::paging
