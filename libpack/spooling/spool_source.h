#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "formats/store/chunk.h"
#include "libbase/geometry/box.h"
#include "libpack/build_options.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

struct SpoolSummary {
  /// Parts that have something in common, with the names of the first few.
  struct SomeParts {
    std::uint64_t count = 0;
    std::vector<std::string> names;
  };

  std::uint64_t parts = 0;
  /// As placed, degenerate ones included.
  std::uint64_t triangles = 0;
  /// In metres.
  Box bounds;
  std::vector<ChunkKey> partPages;
  /// Of all that the spool holds.
  std::uint64_t hash = 0;
  /// Those whose corners are not finite, or too far away for the grid. They are counted, not drawn.
  std::uint64_t brokenTriangles = 0;
  SomeParts brokenParts;
  /// So thin that the grid leaves nothing of them, or of a whole piece of them.
  SomeParts vanishedParts;
  /// The source gives them in single precision, so far out that corners have run together.
  SomeParts deformedParts;
  double coarsestStepMetres = 0;
};

/// Calls `read` with a sink, and writes what it is given to the file `spool`: the part table, the shapes that are worth
/// sharing, and the rest of the geometry placed, quantised and partitioned. `sourceName` is the source's relative path.
/// Works on the current oneTBB arena, in bounded memory, which is less if `memoryBytes` asks for that.
/// The bytes depend neither on the threads nor on the memory.
SpoolSummary spoolSource(const std::filesystem::path& spool, const std::string& sourceName, const BuildOptions& options,
                         const std::function<void(Sink&)>& read, std::uint64_t memoryBytes = UINT64_MAX);

}  // namespace gangway::packing
