#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/job/find/source.h"

namespace gangway::packing {

struct GatheredSources {
  /// With different names, in bytewise order of name.
  std::vector<Source> sources;
  /// Those that the user named, as the failures that they are if they used to hold sources.
  std::vector<Source> emptyFolders;
  /// The real paths of the folders that the user or a project file named, and of those that hold a named file.
  std::set<std::filesystem::path> namedFolders;
  /// As in PackReport.
  std::map<std::string, std::uint64_t> otherFiles;
  std::vector<std::string> warnings;
};

/// The sources in the files, folders, archives and project files that the user named, each once.
/// Archives are unpacked under `workFolder`. Throws FileError for a faulty project file.
/// `encoding` is as in ReadOptions.
/// If `only` names any, those are as they would be otherwise, and the rest may not be: less is unpacked and scanned.
[[nodiscard]] GatheredSources gatherSources(std::span<const std::filesystem::path> paths, const std::string& encoding,
                                            const std::set<std::string>& only, const std::filesystem::path& workFolder,
                                            const BuildProgress& progress);

}  // namespace gangway::packing
