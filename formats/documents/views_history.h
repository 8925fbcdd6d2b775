#pragma once

#include "formats/documents/saved_view.h"

namespace gangway::inline formats {

// The views and sets that were deleted or replaced. Bring them back within `amendViews`.

/// Gives `after` the history of `before`, and a step more if it lacks any of its views or sets. The oldest steps go.
void keepFormer(ViewsFile before, ViewsFile& after);

/// The step that undoing would take back, or 0.
[[nodiscard]] std::uint64_t lastStep(const ViewsFile& views);

/// Brings back all that went in a step, and returns it. What has its name by now goes into the history as kUndone.
std::vector<Former> undoStep(ViewsFile& views, std::uint64_t step);

/// The same for the view or set of that name which went in `step`, or which went last.
std::vector<Former> bringBack(ViewsFile& views, const std::string& name, std::optional<std::uint64_t> step = {});

/// "Brought back the view 'A'", of what those returned.
[[nodiscard]] std::string describeBack(const std::vector<Former>& back);

}  // namespace gangway::inline formats
