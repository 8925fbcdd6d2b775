#pragma once

#include "viewer/desktop/open/open_request.h"

namespace gangway::viewer::desktop {

constexpr std::size_t kMostRecentFiles = 10;

/// What was last opened, the latest first. Of a list that is damaged, it returns the entries before the damage.
[[nodiscard]] std::vector<OpenRequest> readRecentFiles(const std::filesystem::path& list);

/// Puts `request` first in the list. Throws FileError.
void addRecentFile(const std::filesystem::path& list, const OpenRequest& request);

}  // namespace gangway::viewer::desktop
