#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "formats/store/manifest.h"
#include "libbase/file.h"
#include "libpack/build_options.h"

namespace gangway::packing {

struct BuildInput {
  /// With different names, in bytewise order of name.
  std::vector<SourceRecord> sources;
  std::vector<Omission> omitted;
  /// All of the sources' objects and part pages, written with the same options.
  std::vector<std::filesystem::path> spools;
  /// An existing folder for temporary files.
  std::filesystem::path workFolder;
  /// Where a region with this hash of its objects is kept, on the same disk, for a later build by the same program.
  /// Any thread may call it. Without it, nothing is kept.
  std::function<std::filesystem::path(std::uint64_t hash)> regionFile;
};

struct BuildReport {
  std::uint64_t parts = 0;
  std::uint64_t sourceTriangles = 0;
  /// The number of objects after partitioning, after clustering, and after uneven clusters are split again.
  std::uint64_t partitionedObjects = 0;
  std::uint64_t clusters = 0;
  std::uint64_t leaves = 0;
  std::uint64_t nodes = 0;
  /// At every level together.
  std::uint64_t storedTriangles = 0;
  std::uint64_t storeBytes = 0;
  /// How many objects are finished subtrees: placements of shared shapes, and what `merge` copies.
  std::uint64_t subtrees = 0;
  std::uint64_t regions = 0;
  /// Those that an earlier build had kept.
  std::uint64_t reusedRegions = 0;
};

/// Told how many of a stage's triangles or bytes are done. It is called from any thread, one call at a time, and may
/// throw to stop the build.
using BuildProgress =
    std::function<void(const std::string& stage, const std::string& unit, std::uint64_t done, std::uint64_t total)>;

/// Clusters the sources' objects, builds the hierarchy and its HLODs, and writes the store to the empty file `output`.
/// Works on the current oneTBB arena. The bytes depend neither on the threads nor on what was kept.
/// Throws DamagedWork if a spool or a kept region is.
BuildReport buildStore(const BuildInput& input, const BuildOptions& options, const File& output,
                       const BuildProgress& progress);

}  // namespace gangway::packing
