#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "libpack/job/pack.h"
#include "libpack/job/source.h"

namespace gangway {

struct ReadSettings {
  std::filesystem::path programFolder;
  /// An existing folder for the spools.
  std::filesystem::path workFolder;
  ReadOptions read;
  BuildOptions build;
  int threads = 1;
  std::uint64_t memoryBytes = 0;
  /// As in PackRequest.
  std::optional<double> timeoutSeconds;
};

struct ReadSource {
  SourceReport report;
  /// Unless the report has a failure.
  std::filesystem::path spool;
};

/// Reads each source in a child process, up to `threads` at once, and returns the results in the same order.
///
/// When the children together outgrow the memory, the newest is stopped and later run alone. Only a source that
/// outgrows it by itself is left out, so the results do not depend on the threads.
/// Throws if the fault is not a source's, as with a full disk.
[[nodiscard]] std::vector<ReadSource> readSources(std::span<const Source> sources, const ReadSettings& settings,
                                                  const BuildProgress& progress);

}  // namespace gangway
