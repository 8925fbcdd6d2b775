#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/job/earlier/keep_last_good.h"
#include "libpack/job/map_anchor.h"
#include "libpack/job/supervise/source_report.h"
#include "libpack/job/work/limits.h"

namespace gangway::packing {

struct PackRequest {
  /// Files, folders, archives and project files.
  std::vector<std::filesystem::path> sources;
  std::filesystem::path output;
  ReadOptions read;
  BuildOptions build;
  Limits limits;
  /// For one source. Absent means an hour, and ten seconds more for each MiB of it.
  std::optional<double> timeoutSeconds;
  /// Write no store if anything would be left out.
  bool strict = false;
  /// Where to write the report as JSON. Empty means nowhere.
  std::filesystem::path report;
  /// Where to keep work for the next job. Empty means beside the output, and only until this job is finished.
  std::filesystem::path work;
  /// For a source that fails, or that has a flaw or a decline.
  KeepLastGood keeping = KeepLastGood::kFromStore;
  /// The store that the output was last merged into, which has that geometry where the output does not. May be empty.
  std::filesystem::path published;
  /// The names or paths of the sources to take in spite of a flaw or a decline.
  std::set<std::string> accepted;
  /// Line up IFC sources by their map conversions, unless `read` puts them on the map.
  bool lineUp = true;
  /// The name of the source to line up with, or a report that gives the anchor. Both may be empty.
  std::string anchor;
  std::filesystem::path anchorFrom;
  /// The names of the sources to take, of those that are found. Empty means all. With any, the store is a shard for
  /// `merge`, and is written even if it holds only omissions.
  std::set<std::string> only;
  /// Read the sources into `work`, and write no store.
  bool convertOnly = false;
  /// Is given warnings that are of no use after the job.
  std::function<void(const std::string&)> warnNow;
};

struct PackReport {
  /// In bytewise order of name.
  std::vector<SourceReport> sources;
  /// How many files were not taken as sources, by extension in lower case.
  std::map<std::string, std::uint64_t> otherFiles;
  /// Those that are about no one source.
  std::vector<std::string> warnings;
  /// Absent if no source has a map conversion, or if nothing is lined up.
  std::optional<MapAnchor> anchor;
  /// The sources of the earlier store that are no longer there, and those that have a new name, by their old one.
  std::vector<std::string> gone;
  std::map<std::string, std::string> renamed;
  /// Absent if no store was written, because nothing could be read or because of the request.
  std::optional<BuildReport> build;
  double seconds = 0;

  [[nodiscard]] std::vector<Omission> omissions() const;
  /// Nothing is left out or stale.
  [[nodiscard]] bool isComplete() const;
};

/// The names that `pack` would give the sources, those that it cannot read included, in order. If the request
/// asks for a report, that gives the anchor alone.
[[nodiscard]] std::vector<std::string> listSources(const PackRequest& request, const BuildProgress& progress);

/// Finds the sources, reads each in a child process, and builds the store, which appears whole or not at all.
///
/// A source that cannot be read is reported and the rest is packed. Any other failure, such as a full disk, throws.
/// `progress` is called several times a second, with a total of 0 where none is known, and may throw to stop the job.
/// However it ends, no child process is left, and the same request carries on from what the work folder has kept.
[[nodiscard]] PackReport pack(const PackRequest& request, const BuildProgress& progress);

}  // namespace gangway::packing
