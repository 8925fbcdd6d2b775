#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "formats/box.h"
#include "libpack/build_options.h"
#include "libpack/import/sink.h"

namespace gangway {

struct SpoolSummary {
  /// A part with triangles whose corners are not finite, or too far away for the grid. They are counted, not drawn.
  struct BrokenPart {
    std::string name;
    std::uint64_t triangles = 0;
  };

  std::uint64_t parts = 0;
  /// As placed, degenerate ones included.
  std::uint64_t triangles = 0;
  /// In metres.
  Box bounds;
  std::vector<BrokenPart> brokenParts;
  /// The names of parts that are so thin that the grid leaves nothing of them.
  std::vector<std::string> vanishedParts;
};

/// Calls `read` with a sink, and writes what it is given to the file `spool`: the part table, and the geometry
/// placed, quantised and partitioned into objects. `sourceName` is the source's relative path.
/// Works on the current oneTBB arena, holding a bounded amount of geometry. The bytes do not depend on the threads.
SpoolSummary spoolSource(const std::filesystem::path& spool, const std::string& sourceName, const BuildOptions& options,
                         const std::function<void(Sink&)>& read);

}  // namespace gangway
