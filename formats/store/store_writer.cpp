#include "formats/store/store_writer.h"

namespace gangway::inline formats {
namespace {

constexpr std::size_t kExtentsPerPage = 1024;

}  // namespace

ChunkExtent StoreWriter::append(const Chunk& chunk) {
  const ChunkExtent extent{chunk.key, endBytes_, chunk.bytes.size()};
  file_.write(endBytes_, chunk.bytes);
  endBytes_ += chunk.bytes.size();
  return extent;
}

void StoreWriter::add(const Chunk& chunk) {
  if (!extents_.contains(chunk.key)) extents_.emplace(chunk.key, append(chunk));
}

std::uint64_t StoreWriter::finish(const Manifest& manifest) {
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
  encodeManifest(manifest, out);
  StoreHeader header{.manifest = append(sealChunk(ChunkType::kManifest, out.bytes()))};
  header.checksum = header.hash();
  file_.write(0, std::as_bytes(std::span(&header, 1)));
  return endBytes_;
}

}  // namespace gangway::inline formats
