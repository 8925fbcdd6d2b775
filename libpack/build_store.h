#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "formats/file.h"
#include "formats/part.h"
#include "libpack/build_options.h"

namespace gangway {

/// A source that `spoolSource` has written, with the same options.
struct SpooledSource {
  std::string name;
  std::string format;
  Properties facts;
  std::filesystem::path spool;
};

struct BuildInput {
  /// At least one, with different names, in bytewise order of name.
  std::vector<SpooledSource> sources;
  std::vector<Omission> omitted;
  /// An existing folder for temporary files.
  std::filesystem::path workFolder;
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
};

/// Told how many of a stage's triangles or bytes are done. It is called from any thread, one call at a time, and may
/// throw to stop the build.
using BuildProgress =
    std::function<void(const std::string& stage, const std::string& unit, std::uint64_t done, std::uint64_t total)>;

/// Clusters the sources' objects, builds the hierarchy and its HLODs, and writes the store to the empty file `output`.
/// Works on the current oneTBB arena. The bytes do not depend on the threads.
BuildReport buildStore(const BuildInput& input, const BuildOptions& options, const File& output,
                       const BuildProgress& progress);

}  // namespace gangway
