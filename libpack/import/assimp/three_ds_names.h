#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace gangway::packing {

/// The names of a 3DS file's meshes, in order and as it spells them. Assimp drops them if the file has no tree.
[[nodiscard]] std::vector<std::string> threeDsMeshNames(const std::filesystem::path& path);

}  // namespace gangway::packing
