#pragma once

#include <mutex>
#include <unordered_map>

#include "formats/work/work_file.h"

namespace gangway::packing {

/// Knows which file of the work folder holds each chunk that is ready for the store.
class ChunkPool {
 public:
  /// Any thread may call this.
  void add(const std::filesystem::path& file, std::span<const ChunkExtent> chunks);

  [[nodiscard]] std::uint64_t sizeBytes() const { return sizeBytes_; }
  /// Throws DamagedWork.
  [[nodiscard]] Chunk read(ChunkKey key);

 private:
  struct Place {
    std::uint64_t offsetBytes;
    std::uint32_t sizeBytes;
    std::uint32_t file;
  };

  std::mutex mutex_;
  std::vector<std::filesystem::path> files_;
  std::unordered_map<ChunkKey, Place> places_;
  std::uint64_t sizeBytes_ = 0;
  /// There may be more files than a process may have open.
  std::unordered_map<std::uint32_t, WorkFile> open_;
};

}  // namespace gangway::packing
