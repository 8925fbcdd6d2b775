#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "libpack/import/process/import_job.h"

namespace gangway::packing {

/// One `[[source]]` table, with the project's defaults filled in.
struct ProjectEntry {
  /// A file, a folder or a glob, relative to the project file unless it is absolute.
  std::string path;
  /// Globs.
  std::vector<std::string> exclude;
  /// What to call it in the store. Empty means its path.
  std::string name;
  Adjustment adjustment;
  /// As in ReadOptions.
  std::string encoding;
};

/// Reads a project file, as docs/files.md describes it. Throws FileError, naming the line.
/// `encoding` is for the file itself and for its entries, unless it gives another.
[[nodiscard]] std::vector<ProjectEntry> readProject(const std::filesystem::path& file, const std::string& encoding,
                                                    std::vector<std::string>& warnings);

}  // namespace gangway::packing
