#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <unordered_map>

#include "formats/store_writer.h"

namespace gangway {

/// Holds the hierarchy's chunks on disk in whatever order threads finish them, until they can go to the store in an
/// order that depends on the hierarchy alone.
class ChunkSpill {
 public:
  /// The file loses its name at once, so nothing is left of it however the process ends.
  explicit ChunkSpill(const std::filesystem::path& path);

  /// Any thread may call this. `children` are the chunks that this one links to, which have been added.
  void add(const Chunk& chunk, std::vector<ChunkKey> children);

  [[nodiscard]] std::uint64_t sizeBytes() const { return endBytes_; }
  /// Copies `root` and all below it, breadth first, so that coarse levels lie together.
  /// It calls `copied` with the bytes of each chunk.
  void copyTo(StoreWriter& store, ChunkKey root, const std::function<void(std::uint64_t)>& copied) const;

 private:
  struct Spilled {
    ChunkExtent extent;
    std::vector<ChunkKey> children;
  };

  File file_;
  std::mutex mutex_;
  std::uint64_t endBytes_ = 0;
  std::unordered_map<ChunkKey, Spilled> chunks_;
};

}  // namespace gangway
