#pragma once

#include <map>

#include "formats/store/manifest.h"
#include "libbase/file.h"

namespace gangway::inline formats {

/// Writes a store to an empty file, from one thread. The bytes depend only on the calls and their order.
class StoreWriter {
 public:
  /// `file` must outlive the writer.
  explicit StoreWriter(const File& file) : file_(file) {}

  [[nodiscard]] bool has(ChunkKey key) const { return extents_.contains(key); }
  /// Appends a chunk, unless the store has it already. If it appends nodes, it returns their headers.
  std::vector<NodeHeader> add(const Chunk& chunk);
  /// Writes the places of links, the directory, the manifest and the header. Returns the store's length in bytes.
  std::uint64_t finish(const Manifest& manifest);

 private:
  /// Leaves room for the places of `links`.
  ChunkExtent append(const Chunk& chunk, std::vector<ChunkKey> links = {});
  [[nodiscard]] ChunkPlace find(ChunkKey key) const;

  const File& file_;
  std::uint64_t endBytes_ = sizeof(StoreHeader);
  std::map<ChunkKey, ChunkExtent> extents_;
  /// Where each list of places begins, and whose they are.
  std::vector<std::pair<std::uint64_t, std::vector<ChunkKey>>> unplaced_;
};

}  // namespace gangway::inline formats
