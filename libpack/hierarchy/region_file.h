#pragma once

#include <mutex>

#include "libpack/hierarchy/region.h"

namespace gangway::packing {

/// A region as the work folder keeps it: its chunks, and the nodes that wait for a parent.
struct KeptRegion : Region {
  std::vector<ChunkExtent> chunks;
};

class RegionWriter {
 public:
  explicit RegionWriter(const std::filesystem::path& path) : file_(path) {}

  /// Any thread may call this.
  void add(const Chunk& chunk);
  void finish(const Region& region);

 private:
  std::mutex mutex_;
  WorkFileWriter file_;
  std::vector<ChunkExtent> chunks_;
};

/// Nothing if the file is missing or its index is damaged.
[[nodiscard]] std::optional<KeptRegion> readRegion(const std::filesystem::path& path);

}  // namespace gangway::packing
