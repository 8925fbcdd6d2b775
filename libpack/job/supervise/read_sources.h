#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/job/find/source.h"
#include "libpack/job/work/limits.h"

namespace gangway::packing {

struct ReadSettings {
  /// An existing folder for temporary files.
  std::filesystem::path scratch;
  ReadOptions read;
  BuildOptions build;
  Limits limits;
  /// As in PackRequest.
  std::optional<double> timeoutSeconds;

  [[nodiscard]] ImportJob jobFor(const Source& source) const;
};

/// How the reading of one source ended. Crashes and the like are results too.
struct ReadOutcome {
  const Source& source;
  ImportResult result;
  /// It is removed once the reading has been handed over.
  std::filesystem::path spool;
  double seconds = 0;
};

/// Reads each source in a child process, several at once, and hands each to `onEnd` as it ends.
///
/// When the children together outgrow the memory, the newest is stopped and later run alone. Only a source that
/// outgrows it by itself is left out, so the results do not depend on the threads.
/// Throws if the fault is not a source's, as with a full disk.
void readSources(std::span<const Source* const> sources, const ReadSettings& settings,
                 const std::function<void(ReadOutcome)>& onEnd, const BuildProgress& progress);

}  // namespace gangway::packing
