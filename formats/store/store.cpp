#include "formats/store/store.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/store/node_codec.h"
#include "formats/store/part_table.h"
#include "formats/store/placement.h"
#include "libbase/read_failure.h"

namespace gangway::inline formats {
namespace {

constexpr const char* kRemedy = "copy the store again, or pack it again from its sources";

bool liesWithin(const ChunkExtent& extent, std::uint64_t fileBytes) {
  // Both numbers come from the file, so their sum could wrap; the difference cannot.
  return extent.offsetBytes <= fileBytes && extent.sizeBytes <= fileBytes - extent.offsetBytes;
}

/// An open file on a share can go stale for good while its name still leads to the same store. False if that fails too.
bool readReopened(const ByteSource& stale, const StoreHeader& header, std::uint64_t offsetBytes,
                  std::span<std::byte> bytes) {
  try {
    const std::unique_ptr<ByteSource> source = stale.reopen();
    if (!source) return false;
    StoreHeader found;
    source->read(0, std::as_writable_bytes(std::span(&found, 1)));
    if (found.checksum == header.checksum) {
      source->read(offsetBytes, bytes);
      return true;
    }
  } catch (const FileError&) {
    return false;
  }
  throw ReadFailure(stale.name(), "it was replaced while it was open, and the old one can no longer be read",
                    "open it again");
}

}  // namespace

Store::Store(std::unique_ptr<ByteSource> source) : name_(source->name()), source_(std::move(source)) {
  bool failed = false;
  readPatiently([&] {
    if (std::unique_ptr<ByteSource> fresh = std::exchange(failed, true) ? source_->reopen() : nullptr)
      source_ = std::move(fresh);
    readHeader();
  });
  readManifest();
}

Store::Store(std::filesystem::path name, const StoreHeader& header, LooseChunks chunks)
    : name_(std::move(name)), loose_(std::move(chunks)), header_(header) {
  checkHeader();
  readManifest();
}

Store::Store(const Store& whole, Manifest manifest)
    : name_(whole.name_),
      source_(whole.source_),
      loose_(whole.loose_),
      header_(whole.header_),
      manifest_(std::move(manifest)),
      pages_(whole.pages_),
      directory_(pages_.size()) {}

void Store::readManifest() {
  decode(header_.manifest, ChunkType::kManifest, [&](const Bytes& payload) {
    ByteReader in(payload);
    pages_ = in.array<DirectoryPage>();
    const ChunkPlace root = header_.version > 1 ? ChunkPlace::decode(in) : ChunkPlace{};
    manifest_ = decodeManifest(in);
    if (manifest_.root) manifest_.root->place = root;
  });
  directory_.resize(pages_.size());
}

void Store::readHeader() {
  const std::uint64_t fileBytes = source_->sizeBytes();
  header_.magic = {};
  source_->read(
      0, std::as_writable_bytes(std::span(&header_, 1)).first(std::min<std::uint64_t>(fileBytes, sizeof header_)));
  checkHeader();
  if (!liesWithin(header_.manifest, fileBytes)) {
    throw FileError(path(), fmt::format("it is cut short, at {} of {} bytes", fileBytes, sizeBytes()), kRemedy);
  }
  if (fileBytes != sizeBytes()) {
    throw FileError(path(), fmt::format("{} stray bytes follow its end", fileBytes - sizeBytes()), kRemedy);
  }
}

void Store::checkHeader() const {
  if (header_.magic != StoreHeader::kMagic) {
    throw FileError(path(), "it is not a gangway store", "make one with `gangway pack SOURCE -o STORE`");
  }
  if (header_.checksum != header_.hash()) throw FileError(path(), "its header is damaged", kRemedy);
  if (header_.version < 1 || header_.version > kFormatVersion) {
    throw FileError(
        path(),
        fmt::format("it has format version {}, and this gangway reads up to {}", header_.version, kFormatVersion),
        "use a newer gangway, or pack it again with this one");
  }
}

FileError Store::damaged(const ChunkExtent& extent, const std::string& fault) const {
  return {path(), fmt::format("chunk {:016x} at byte {} is damaged: {}", extent.key, extent.offsetBytes, fault),
          kRemedy};
}

Store::Framed Store::read(const ChunkExtent& extent) const {
  if (loose_) {
    Chunk chunk{extent.key};
    readPatiently([&] { chunk.bytes = loose_(extent.key); });
    readBytes_ += chunk.bytes.size();
    return {std::move(chunk)};
  }
  if (!liesWithin(extent, sizeBytes()) || extent.sizeBytes > 2 * kMaxPayloadBytes) {
    throw damaged(extent, "it runs past the end of the file");
  }
  Chunk chunk{extent.key, Bytes(extent.sizeBytes)};
  readPatiently([&] {
    try {
      source_->read(extent.offsetBytes, chunk.bytes);
    } catch (const ReadFailure&) {
      if (!readReopened(*source_, header_, extent.offsetBytes, chunk.bytes)) throw;
    }
  });
  readBytes_ += extent.sizeBytes;
  if (header_.version == 1) return {std::move(chunk)};
  const std::size_t links = chunk.bytes.empty() ? 0 : static_cast<std::size_t>(chunk.bytes.back());
  if (links * kPlaceBytes >= chunk.bytes.size()) throw damaged(extent, "its checksum is wrong");
  const std::size_t ownBytes = chunk.bytes.size() - 1 - links * kPlaceBytes;
  std::vector<ChunkPlace> places(links);
  ByteReader in(std::span(chunk.bytes).subspan(ownBytes));
  for (ChunkPlace& place : places) place = ChunkPlace::decode(in);
  chunk.bytes.resize(ownBytes);
  return {std::move(chunk), std::move(places)};
}

Chunk Store::check(const ChunkExtent& extent) const {
  Chunk chunk = read(extent).chunk;
  if (hashOf(chunk.bytes) != extent.key) throw damaged(extent, "its checksum is wrong");
  return chunk;
}

void Store::decode(const ChunkExtent& extent, ChunkType type, const std::function<void(const Bytes&)>& use) const {
  try {
    use(openChunk(read(extent).chunk, type));
  } catch (const MalformedData& fault) {
    throw damaged(extent, fault.what());
  }
}

const std::vector<ChunkExtent>& Store::directoryPage(std::size_t index) const {
  std::vector<ChunkExtent>& page = directory_[index];
  if (const std::lock_guard lock(mutex_); !page.empty()) return page;
  // Two threads may both read it. That is better than that every reader waits for the slowest.
  std::vector<ChunkExtent> extents;
  decode(pages_[index].extent, ChunkType::kDirectory, [&](const Bytes& payload) {
    extents = ByteReader(payload).array<ChunkExtent>();
    require(!extents.empty(), "it lists no chunks");
  });
  const std::lock_guard lock(mutex_);
  if (page.empty()) page = std::move(extents);
  return page;
}

ChunkExtent Store::extentOf(ChunkKey key) const {
  if (loose_) return {key};
  const auto after = std::ranges::upper_bound(pages_, key, {}, &DirectoryPage::firstKey);
  if (after != pages_.begin()) {
    const std::vector<ChunkExtent>& page = directoryPage(static_cast<std::size_t>(after - pages_.begin() - 1));
    const auto found = std::ranges::lower_bound(page, key, {}, &ChunkExtent::key);
    if (found != page.end() && found->key == key) return *found;
  }
  throw FileError(path(), fmt::format("chunk {:016x} is missing from its directory", key), kRemedy);
}

std::vector<ChunkExtent> Store::extents() const {
  std::vector<ChunkExtent> all{header_.manifest};
  for (std::size_t index = 0; index < pages_.size(); ++index) {
    all.push_back(pages_[index].extent);
    const std::vector<ChunkExtent>& page = directoryPage(index);
    all.insert(all.end(), page.begin(), page.end());
  }
  std::ranges::sort(all, {}, &ChunkExtent::offsetBytes);
  return all;
}

std::uint64_t Store::geometryHash() const {
  ByteWriter out;
  out.fixed(grid().stepMetres());
  if (manifest_.root) encodeLink(*manifest_.root, out);
  return hashOf(out.bytes());
}

template <class Decode>
auto Store::readSiblings(const NodesLink& link, const Decode& decodeAll) const {
  const ChunkExtent extent = link.place.sizeBytes > 0
                                 ? ChunkExtent{link.key, link.place.offsetBytes, link.place.sizeBytes}
                                 : extentOf(link.key);
  try {
    const auto [chunk, places] = read(extent);
    auto siblings = decodeAll(openChunk(chunk, ChunkType::kNodes));
    const std::vector<ChunkKey> keys = linkedKeysOf(std::span(std::as_const(siblings)));
    require(places.empty() || places.size() == keys.size(), "it has not a place for each link");
    for (NodeHeader& node : siblings) {
      if (node.children && !places.empty())
        node.children->place = places[std::ranges::find(keys, node.children->key) - keys.begin()];
    }
    return siblings;
  } catch (const MalformedData& fault) {
    throw damaged(extent, fault.what());
  }
}

std::vector<Node> Store::readNodes(const NodesLink& link) const {
  std::vector<Node> nodes = readUnplaced(link);
  if (!link.placement) return nodes;
  for (Node& node : nodes) {
    placeHeader(node, *link.placement, grid());
    placeGeometry(node.geometry, *link.placement, grid());
  }
  return nodes;
}

std::vector<NodeHeader> Store::readHeaders(const NodesLink& link) const {
  std::vector<NodeHeader> headers = readSiblings(link, decodeHeaders);
  if (!link.placement) return headers;
  for (NodeHeader& header : headers) placeHeader(header, *link.placement, grid());
  return headers;
}

std::vector<Node> Store::readUnplaced(const NodesLink& link) const {
  return readSiblings(link, [&](const Bytes& payload) { return decodeNodes(payload, link, grid()); });
}

Siblings Store::readPacked(const NodesLink& link) const {
  Siblings siblings;
  siblings.nodes = readSiblings(link, [&](const Bytes& payload) {
    siblings = decodePackedNodes(payload, link, grid());
    return std::move(siblings.nodes);
  });
  return siblings;
}

std::vector<Node> Store::readChosen(ChunkKey key, std::uint64_t chosen) const {
  std::vector<Node> nodes;
  decode(extentOf(key), ChunkType::kNodes,
         [&](const Bytes& payload) { nodes = decodeChosenNodes(payload, chosen, grid()); });
  return nodes;
}

void Store::forEachPart(const SourceRecord& source, const std::function<void(const Part&)>& visit) const {
  PartTableReader reader(source.name);
  for (const ChunkKey key : source.partPages) {
    decode(extentOf(key), ChunkType::kParts, [&](const Bytes& payload) { reader.read(payload, visit); });
  }
}

std::vector<TreeEntry> Store::readEntries(ChunkKey page, std::uint32_t firstEntry) const {
  std::vector<TreeEntry> entries;
  decode(extentOf(page), ChunkType::kParts,
         [&](const Bytes& payload) { entries = decodeEntries(payload, firstEntry); });
  return entries;
}

void Store::forEachPart(const std::function<void(const Part&)>& visit) const {
  for (const SourceRecord& source : manifest_.sources) forEachPart(source, visit);
}

}  // namespace gangway::inline formats
