#include "formats/store/store_writer.h"

#include "formats/store/node_codec.h"

namespace gangway::inline formats {
namespace {

constexpr std::size_t kExtentsPerPage = 1024;

}  // namespace

ChunkExtent StoreWriter::append(const Chunk& chunk, std::vector<ChunkKey> links) {
  Bytes bytes = chunk.bytes;
  bytes.resize(bytes.size() + links.size() * kPlaceBytes);
  bytes.push_back(static_cast<std::byte>(links.size()));
  const ChunkExtent extent{chunk.key, endBytes_, bytes.size()};
  if (!links.empty()) unplaced_.emplace_back(endBytes_ + chunk.bytes.size(), std::move(links));
  file_.write(endBytes_, bytes);
  endBytes_ += bytes.size();
  return extent;
}

ChunkPlace StoreWriter::find(ChunkKey key) const { return has(key) ? placeOf(extents_.at(key)) : ChunkPlace{}; }

std::vector<NodeHeader> StoreWriter::add(const Chunk& chunk) {
  if (has(chunk.key)) return {};
  std::vector<NodeHeader> nodes;
  if (ByteReader(chunk.bytes).fixed<ChunkType>() == ChunkType::kNodes)
    nodes = decodeHeaders(openChunk(chunk, ChunkType::kNodes));
  extents_.emplace(chunk.key, append(chunk, linkedKeysOf<NodeHeader>(nodes)));
  return nodes;
}

std::uint64_t StoreWriter::finish(const Manifest& manifest) {
  for (const auto& [offsetBytes, links] : unplaced_) {
    ByteWriter places;
    for (const ChunkKey key : links) find(key).encode(places);
    file_.write(offsetBytes, places.bytes());
  }
  std::vector<DirectoryPage> pages;
  for (auto next = extents_.begin(); next != extents_.end();) {
    std::vector<ChunkExtent> extents;
    for (; next != extents_.end() && extents.size() < kExtentsPerPage; ++next) extents.push_back(next->second);
    ByteWriter page;
    page.array(extents);
    pages.push_back({extents.front().key, append(sealChunk(ChunkType::kDirectory, page.bytes()))});
  }
  ByteWriter out;
  out.array(pages);
  (manifest.root ? find(manifest.root->key) : ChunkPlace{}).encode(out);
  encodeManifest(manifest, out);
  StoreHeader header{.manifest = append(sealChunk(ChunkType::kManifest, out.bytes()))};
  header.checksum = header.hash();
  file_.write(0, std::as_bytes(std::span(&header, 1)));
  return endBytes_;
}

}  // namespace gangway::inline formats
