#pragma once

#include <filesystem>

#include "formats/documents/saved_view.h"
#include "tests/support/scenes.h"

namespace gangway {

// Each format-N folder beside this file holds the sample as the first release of that format wrote it, and what that
// release printed of it. Those files are never changed, so neither is what is described here.

[[nodiscard]] std::filesystem::path releasedFolder(std::uint64_t formatVersion);

/// The parts that are stored as they stand. A second source places one shape many times.
[[nodiscard]] std::vector<ScenePart> sampleParts();

/// Every key that a views file may have.
[[nodiscard]] ViewsFile sampleViews();

}  // namespace gangway
