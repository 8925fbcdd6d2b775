#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "libpack/import/process/import_job.h"

namespace gangway::packing {

/// A source that has been found, and not yet read.
struct Source {
  /// An absolute path, which is in the work folder if it came out of an archive.
  std::filesystem::path file;
  /// The real path of the outermost archive that it came out of, if any.
  std::filesystem::path archive;
  /// In UTF-8, relative to `base`, with an archive standing as a folder.
  std::string name;
  /// The absolute path of the folder that the user named, or that holds the file that they named.
  std::filesystem::path base;
  /// With those of `includes`.
  std::uint64_t sizeBytes = 0;
  Adjustment adjustment;
  /// As in ReadOptions: the project file's, or else the user's.
  std::string encoding;
  /// A project file names this very file, so it is placed even where another entry or an assembly places it too.
  bool listedByName = false;
  /// The user named it, and it is missing or cannot be listed. It may have held sources of any name.
  bool isLostArgument = false;
  /// Why there is no use in trying to read it.
  std::optional<std::string> failure;
  /// The names of the sources that it refers to.
  std::vector<std::string> includes;
  /// The real paths of the folders that it was found through, links and archives included.
  std::vector<std::filesystem::path> folders;
};

}  // namespace gangway::packing
