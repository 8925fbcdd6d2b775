#pragma once

#include <unordered_map>

#include "formats/documents/saved_view.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {

/// With evidence. It names whole sources and large groups where it can, so that the list stays short enough to read.
/// Throws FileError.
[[nodiscard]] PartRefs refsOf(const PartIndex& index, const PartSet& parts);

/// The paths, or failing that the ids, of references that find nothing, in order.
struct Missing {
  std::vector<std::string> gone;
  /// Those of `gone` that may still be there, but cannot be told from others.
  std::vector<std::string> doubted;

  [[nodiscard]] std::vector<std::string> surelyGone() const;
  /// As `describeGone`, and then "; 1 part is in doubt, and left out: C".
  [[nodiscard]] std::string inWords() const;
};

/// Finds the references of one view or set. One that is in doubt finds nothing.
class RefFinder {
 public:
  struct Found {
    Item row = 0;
    /// How far it has gone since. Absent if it was turned or reshaped.
    std::optional<glm::dvec3> shiftMetres;
  };

  /// `index` and the references must outlive it, and it may give them evidence. Throws FileError.
  RefFinder(const PartIndex& index, const std::vector<PartRef*>& refs);

  // These take references that it was given, in their very places.
  [[nodiscard]] PartSet partsOf(const PartRefs& refs) const;
  [[nodiscard]] std::optional<Found> partOf(const PartRef& ref) const;

  [[nodiscard]] Missing missing() const;

 private:
  struct Result {
    std::vector<Item> rows;
    std::optional<glm::dvec3> shiftMetres;
    bool inDoubt = false;
  };

  const PartIndex& index_;
  std::unordered_map<const PartRef*, Result> results_;
};

/// "2 parts are gone from the store: A, B", with the first few named.
[[nodiscard]] std::string describeGone(const std::vector<std::string>& gone);

}  // namespace gangway::query
