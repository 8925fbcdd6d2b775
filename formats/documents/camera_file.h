#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "libbase/geometry/camera.h"

namespace gangway::inline formats {

/// Reads a camera file, which has at least one frame. Throws FileError.
[[nodiscard]] std::vector<Camera> readCameras(const std::filesystem::path& file);

/// Writes a camera file atomically, with the field of view of the first camera. Throws FileError.
void writeCameras(const std::filesystem::path& file, std::span<const Camera> cameras);

}  // namespace gangway::inline formats
