#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "libpack/job/find/source_finder.h"

namespace gangway::packing {

/// The sources that a project file lists, named and adjusted as it says. A file that several entries match comes once
/// for each, in their order. Throws FileError if the project file is faulty.
[[nodiscard]] std::vector<Source> findInProject(const std::filesystem::path& file, const std::string& encoding,
                                                SourceFinder& finder, std::vector<std::string>& warnings);

}  // namespace gangway::packing
