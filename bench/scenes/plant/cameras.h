#pragma once

#include <filesystem>

namespace gangway::bench {

/// Writes walk.json and the stills of views.json, which are all in or about the first unit.
void writePlantCameras(const std::filesystem::path& folder, int floors);

}  // namespace gangway::bench
