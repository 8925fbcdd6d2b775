#pragma once

#include <map>

#include "libpack/job/supervise/read_sources.h"
#include "libpack/job/supervise/source_cache.h"
#include "libpack/job/supervise/source_report.h"

namespace gangway::packing {

/// A source that is ready for the builder, unless its report has a failure.
struct ConvertedSource {
  SourceReport report;
  std::filesystem::path spool;
  std::vector<ChunkKey> partPages;
  /// Absent if it failed, or comes from a store.
  std::optional<KeptSource> kept;
  /// The files that reading it opened, even if that failed.
  std::vector<std::filesystem::path> inputs;
};

/// By name.
using ConvertedSources = std::map<std::string, ConvertedSource>;

[[nodiscard]] ConvertedSource convertedFrom(const KeptSource& kept, const SourceCache& cache);

/// Takes from `cache` the sources that have not changed, and reads the rest into it. `beforeReading` is told which
/// those are, and may throw. A source that changes while it is read is read once more, and has a flaw if it does again.
[[nodiscard]] ConvertedSources convertSources(std::span<const Source> sources, const ReadSettings& settings,
                                              SourceCache& cache,
                                              const std::function<void(std::span<const Source* const>)>& beforeReading,
                                              const BuildProgress& progress);

}  // namespace gangway::packing
