#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace gangway::viewer::desktop {

/// Has `write` fill the first of STEM-0001.EXTENSION, STEM-0002.EXTENSION and so on that is free in `folder`, and
/// returns it. It never replaces a file, even one that another viewer is saving at that moment. Throws FileError.
std::filesystem::path writeNewFile(const std::filesystem::path& folder, std::string_view stem,
                                   std::string_view extension,
                                   const std::function<void(const std::filesystem::path&)>& write);

}  // namespace gangway::viewer::desktop
