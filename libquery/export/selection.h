#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "formats/store/part_pattern.h"
#include "formats/store/store.h"

namespace gangway::query {

/// The parts of a store that some patterns choose, and the nodes that draw them.
class Selection {
 public:
  /// No patterns choose every part. `store` must outlive the selection.
  Selection(const Store& store, std::span<const PartPattern> patterns);

  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  /// Its place in `parts`, if it is chosen.
  [[nodiscard]] std::optional<std::size_t> indexOf(PartId part) const;
  [[nodiscard]] const std::vector<std::string>& unmatchedPatterns() const { return unmatched_; }

  /// Visits the coarsest nodes that show the chosen parts within `errorMetres`, always in the same order.
  /// They may hold other parts too.
  void forEachNode(double errorMetres, const std::function<void(const Geometry&)>& visit) const;

 private:
  struct ChosenSource {
    Box bounds;
    bool whole = false;
  };

  [[nodiscard]] bool mayHoldChosenParts(const NodeHeader& node) const;
  [[nodiscard]] bool canStandIn(const NodeHeader& node, double errorMetres) const;

  const Store& store_;
  std::vector<Part> parts_;
  std::unordered_map<PartId, std::size_t> indices_;
  std::unordered_map<SourceId, ChosenSource> sources_;
  std::vector<std::string> unmatched_;
};

}  // namespace gangway::query
