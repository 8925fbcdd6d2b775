#include "libpack/hierarchy/chunk_spill.h"

#include <deque>

namespace gangway {

ChunkSpill::ChunkSpill(const std::filesystem::path& path) : file_(File::create(path)) { std::filesystem::remove(path); }

void ChunkSpill::add(const Chunk& chunk, std::vector<ChunkKey> children) {
  std::unique_lock lock(mutex_);
  const ChunkExtent extent{chunk.key, endBytes_, chunk.bytes.size()};
  endBytes_ += extent.sizeBytes;
  chunks_.try_emplace(chunk.key, Spilled{extent, std::move(children)});
  lock.unlock();
  file_.write(extent.offsetBytes, chunk.bytes);
}

void ChunkSpill::copyTo(StoreWriter& store, ChunkKey root, const std::function<void(std::uint64_t)>& copied) const {
  for (std::deque<ChunkKey> queue{root}; !queue.empty(); queue.pop_front()) {
    const auto& [extent, children] = chunks_.at(queue.front());
    Chunk chunk{extent.key, Bytes(extent.sizeBytes)};
    file_.read(extent.offsetBytes, chunk.bytes);
    store.add(chunk);
    copied(extent.sizeBytes);
    queue.insert(queue.end(), children.begin(), children.end());
  }
}

}  // namespace gangway
