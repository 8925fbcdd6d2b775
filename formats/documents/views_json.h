#pragma once

#include "formats/documents/saved_view.h"

namespace gangway::inline formats {

/// Throws MalformedData, or a FileError that names `file` for a newer version.
[[nodiscard]] ViewsFile parseViews(const std::string& text, const std::filesystem::path& file);

/// In the lowest version that holds it.
[[nodiscard]] std::string printViews(const ViewsFile& views);

}  // namespace gangway::inline formats
