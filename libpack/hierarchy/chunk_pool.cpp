#include "libpack/hierarchy/chunk_pool.h"

namespace gangway::packing {

void ChunkPool::add(const std::filesystem::path& file, std::span<const ChunkExtent> chunks) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [key, offsetBytes, sizeBytes] : chunks) {
    const Place place{offsetBytes, static_cast<std::uint32_t>(sizeBytes), static_cast<std::uint32_t>(files_.size())};
    if (places_.try_emplace(key, place).second) sizeBytes_ += sizeBytes;
  }
  files_.push_back(file);
}

Chunk ChunkPool::read(ChunkKey key) {
  constexpr std::size_t kMostOpen = 16;
  const Place& place = places_.at(key);
  if (open_.size() >= kMostOpen && !open_.contains(place.file)) open_.clear();
  const WorkFile& file = open_.try_emplace(place.file, files_[place.file]).first->second;
  return {key, file.read({key, place.offsetBytes, place.sizeBytes})};
}

}  // namespace gangway::packing
