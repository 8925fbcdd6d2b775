#pragma once

#include "librender/review/marks.h"

namespace gangway {

/// `view` with its visibility, colours and selection set from `marks`, and the parts of its measurements named.
[[nodiscard]] SavedView withMarks(const PartIndex& index, SavedView view, const Marks& marks);

/// `view` with more planes. Throws std::runtime_error if there is no room for them.
[[nodiscard]] SavedView withSections(SavedView view, const std::vector<glm::dvec4>& planes);

struct RestoredView {
  Marks marks;
  /// The paths of what the view names and the store no longer has, in order.
  std::vector<std::string> gone;
};

/// Throws FileError or Cancelled.
[[nodiscard]] RestoredView restore(const PartIndex& index, const SavedView& view, const std::stop_token& stop = {});

/// Adds what is gone to `gone`. Throws FileError or Cancelled.
[[nodiscard]] PartSet partsOf(const PartIndex& index, const SavedSet& set, std::vector<std::string>& gone,
                              const std::stop_token& stop = {});

/// Throws FileError, listing the views that `file` does have, if there is none of that name.
[[nodiscard]] const SavedView& viewNamed(const ViewsFile& views, const std::string& name,
                                         const std::filesystem::path& file);

}  // namespace gangway
