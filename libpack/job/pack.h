#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "libpack/build_store.h"
#include "libpack/import/read_context.h"

namespace gangway {

struct PackRequest {
  /// Files, folders, archives and project files.
  std::vector<std::filesystem::path> sources;
  std::filesystem::path output;
  ReadOptions read;
  BuildOptions build;
  /// 0 means one for each core.
  int threads = 0;
  /// For all the readers that run at once. 0 means three quarters of the machine's.
  std::uint64_t memoryBytes = 0;
  /// For one source. Absent means an hour, and ten seconds more for each MiB of it.
  std::optional<double> timeoutSeconds;
  /// Write no store if anything would be left out.
  bool strict = false;
  /// Where to write the report as JSON. Empty means nowhere.
  std::filesystem::path report;
  /// Where to keep temporary files. Empty means beside the output.
  std::filesystem::path work;
  /// The folder that holds gangway-import. Empty means that of the running program.
  std::filesystem::path programFolder;
};

/// What became of one source.
struct SourceReport {
  std::string name;
  /// Why it was left out, and what to do about it. Absent if it was read.
  std::optional<std::string> failure;
  ReadLog log;
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  /// In metres.
  Box bounds;
  double seconds = 0;
  /// Sources that it refers to, and that were therefore read as a part of it.
  std::vector<std::string> includes;

  /// The whole of it, or the parts that its reader lost.
  [[nodiscard]] std::vector<Omission> omissions() const;
};

struct PackReport {
  /// In bytewise order of name.
  std::vector<SourceReport> sources;
  /// How many files were not taken as sources, by extension in lower case.
  std::map<std::string, std::uint64_t> otherFiles;
  /// Those that are about no one source.
  std::vector<std::string> warnings;
  /// Absent if no store was written, because nothing could be read or because the request was strict.
  std::optional<BuildReport> build;
  double seconds = 0;

  [[nodiscard]] std::vector<Omission> omissions() const;
};

/// Finds the sources, reads each in a child process, and builds the store, which appears whole or not at all.
///
/// A source that cannot be read is reported and the rest is packed. Any other failure, such as a full disk, throws.
/// `progress` is called several times a second, with a total of 0 where none is known, and may throw to stop the job.
/// However it ends, no temporary file and no child process is left.
[[nodiscard]] PackReport pack(const PackRequest& request, const BuildProgress& progress);

}  // namespace gangway
