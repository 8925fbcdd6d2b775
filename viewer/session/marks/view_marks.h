#pragma once

#include "libquery/parts/part_refs.h"
#include "viewer/session/marks/marks.h"

namespace gangway::viewer::inline session {

/// `view` with its visibility, colours and selection set from `marks`, and the parts of its measurements named.
/// Its references carry evidence. Throws FileError.
[[nodiscard]] SavedView withMarks(const query::PartIndex& index, SavedView view, const Marks& marks);

/// `view` with more planes. Throws std::runtime_error if there is no room for them.
[[nodiscard]] SavedView withSections(SavedView view, const std::vector<glm::dvec4>& planes);

/// `gone` has what the view names and the store no longer has, or has in doubt.
struct RestoredView : query::Missing {
  Marks marks;
  /// The view's own, measured again in this store or marked `outdated`. Show and export these in place of the view's.
  std::vector<Measurement> measurements;

  [[nodiscard]] std::size_t outdated() const;
  /// What is gone, in doubt or outdated, in words. Empty if nothing is.
  [[nodiscard]] std::string caveats() const;
};

/// Throws FileError or Cancelled.
[[nodiscard]] RestoredView restore(const query::PartIndex& index, const SavedView& saved,
                                   const std::stop_token& stop = {});

/// Says what it does not find in `missing`. Throws FileError or Cancelled.
[[nodiscard]] query::PartSet partsOf(const query::PartIndex& index, const SavedSet& set, query::Missing& missing,
                                     const std::stop_token& stop = {});

/// Throws FileError, listing the views that `file` does have, if there is none of that name.
[[nodiscard]] const SavedView& viewNamed(const ViewsFile& views, const std::string& name,
                                         const std::filesystem::path& file);

}  // namespace gangway::viewer::inline session
