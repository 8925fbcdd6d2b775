#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "formats/store/manifest.h"
#include "libbase/byte_source.h"
#include "libbase/file_error.h"

namespace gangway::inline formats {

struct TreeEntry;

/// An open store. Opening reads the header and the manifest alone. Any thread may call any method, and each throws a
/// FileError that names the chunk if what it reads is damaged. It stays readable if its file is deleted or replaced.
class Store {
 public:
  /// Waits out a source that fails for a while, as each later read does: see `readPatiently`.
  explicit Store(std::unique_ptr<ByteSource> source);
  explicit Store(const std::filesystem::path& path) : Store(openByteSource(path)) {}
  /// One that has just been written, and may have no name yet.
  explicit Store(const File& file) : Store(byteSourceOf(file)) {}
  /// Gives a chunk's stored bytes, without places. It throws as a ByteSource does.
  using LooseChunks = std::function<Bytes(ChunkKey)>;
  /// One whose chunks lie apart, as in a published site. It has no `extents`.
  Store(std::filesystem::path name, const StoreHeader& header, LooseChunks chunks);
  /// The chunks of `whole` under another manifest, such as one with fewer sources. It may outlive `whole`, whose
  /// `contentHash` it keeps.
  Store(const Store& whole, Manifest manifest);
  virtual ~Store() = default;

  [[nodiscard]] const std::filesystem::path& path() const { return name_; }
  [[nodiscard]] const Manifest& manifest() const { return manifest_; }
  [[nodiscard]] std::uint64_t formatVersion() const { return header_.version; }
  [[nodiscard]] Grid grid() const { return Grid(manifest_.toleranceMetres); }
  [[nodiscard]] std::uint64_t sizeBytes() const { return header_.manifest.offsetBytes + header_.manifest.sizeBytes; }
  /// How much has been read from the source so far.
  [[nodiscard]] virtual std::uint64_t readBytes() const { return readBytes_; }

  /// The same in two stores only if they draw the same, node for node.
  [[nodiscard]] std::uint64_t geometryHash() const;
  /// The same in two stores only if all of their bytes are.
  [[nodiscard]] std::uint64_t contentHash() const { return header_.checksum; }

  /// The sibling nodes that `link` names: the manifest's root, or a node's children. They lie in the world.
  [[nodiscard]] std::vector<Node> readNodes(const NodesLink& link) const;
  /// The same, but those of a shared shape stay in its own frame, and are alike for each of its placements.
  [[nodiscard]] virtual std::vector<Node> readUnplaced(const NodesLink& link) const;
  /// The same with their geometry left packed, which is far quicker.
  [[nodiscard]] virtual Siblings readPacked(const NodesLink& link) const;
  /// Of the chunk `key`, only the siblings whose bits are set in `chosen`, unplaced. Each of the others is left empty.
  [[nodiscard]] std::vector<Node> readChosen(ChunkKey key, std::uint64_t chosen) const;
  /// As `readNodes` without the triangles, which is far quicker.
  [[nodiscard]] virtual std::vector<NodeHeader> readHeaders(const NodesLink& link) const;
  /// Visits parts in the order of their sources, reading a page at a time.
  void forEachPart(const std::function<void(const Part&)>& visit) const;
  void forEachPart(const SourceRecord& source, const std::function<void(const Part&)>& visit) const;
  /// One page of a source's part table, groups included. `firstEntry` counts the entries of the pages before it.
  [[nodiscard]] std::vector<TreeEntry> readEntries(ChunkKey page, std::uint32_t firstEntry) const;

  /// Where every chunk lies, the directory and the manifest included, in the order of the file.
  [[nodiscard]] std::vector<ChunkExtent> extents() const;
  [[nodiscard]] ChunkExtent extentOf(ChunkKey key) const;
  /// Reads a chunk of any type, and checks its checksum.
  Chunk check(const ChunkExtent& extent) const;  // NOLINT(modernize-use-nodiscard)
  /// Gives `use` a chunk's payload, and reports the MalformedData that it throws as damage.
  void decode(const ChunkExtent& extent, ChunkType type, const std::function<void(const Bytes&)>& use) const;

  /// The error to report for a fault in a chunk.
  [[nodiscard]] FileError damaged(const ChunkExtent& extent, const std::string& fault) const;

 private:
  void readHeader();
  void checkHeader() const;
  void readManifest();
  /// A chunk, and the places of those that it links to. Format 1 has none.
  struct Framed {
    Chunk chunk;
    std::vector<ChunkPlace> places;
  };
  [[nodiscard]] Framed read(const ChunkExtent& extent) const;
  /// The siblings that `decodeAll` makes of the payload of `link`, with places in their own links.
  template <class Decode>
  auto readSiblings(const NodesLink& link, const Decode& decodeAll) const;
  [[nodiscard]] const std::vector<ChunkExtent>& directoryPage(std::size_t index) const;

  std::filesystem::path name_;
  /// It has one of these two.
  std::shared_ptr<const ByteSource> source_;
  LooseChunks loose_;
  StoreHeader header_;
  Manifest manifest_;
  std::vector<DirectoryPage> pages_;
  mutable std::mutex mutex_;
  /// One for each of `pages_`, empty until it is first needed.
  mutable std::vector<std::vector<ChunkExtent>> directory_;
  mutable std::atomic<std::uint64_t> readBytes_ = 0;
};

}  // namespace gangway::inline formats
