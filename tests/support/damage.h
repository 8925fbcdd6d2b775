#pragma once

#include <filesystem>
#include <fstream>

#include "formats/store/store.h"

namespace gangway {

/// Flips one bit of a file in place. Doing it again mends the file.
inline void flipBit(const std::filesystem::path& path, std::uint64_t offsetBytes) {
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offsetBytes));
  const int byte = file.get();
  file.seekp(static_cast<std::streamoff>(offsetBytes));
  file.put(static_cast<char>(byte ^ (1 << (offsetBytes % 8))));
}

/// Damages the chunk that holds the children of the store's root.
inline void damageBelowRoot(const std::filesystem::path& path) {
  const Store store(path);
  const Node root = store.readNodes(store.manifest().root.value_or(NodesLink{})).at(0);
  const ChunkExtent extent = store.extentOf(root.children.value_or(NodesLink{}).key);
  flipBit(path, extent.offsetBytes + extent.sizeBytes / 2);
}

}  // namespace gangway
