#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>

#include "formats/store/chunk.h"
#include "formats/store/part.h"

namespace gangway::inline formats {

/// A group or a part in a source's tree. It is a part if it has triangles.
struct TreeEntry {
  /// The index of an earlier entry of the same source, which has `hasChildren`.
  std::optional<std::uint32_t> parent;
  bool hasChildren = false;
  bool identified = false;
  std::string name;
  Properties properties;
  std::uint64_t triangles = 0;
  PartId id = 0;
  Colour colour;
  Box bounds;
  PartSignature signature;
};

/// Seals one source's entries, in order, as chunks of bounded size.
class PartTableWriter {
 public:
  explicit PartTableWriter(std::function<void(const Chunk&)> take) : take_(std::move(take)) {}

  void add(const TreeEntry& entry);
  /// Seals the last page.
  void finish();

 private:
  std::function<void(const Chunk&)> take_;
  ByteWriter page_;
  std::size_t entries_ = 0;
};

/// The entries of one page, of which the first is its source's `firstEntry`. Throws MalformedData.
[[nodiscard]] std::vector<TreeEntry> decodeEntries(std::span<const std::byte> payload, std::uint32_t firstEntry);

/// Turns the pages of one source's part table back into parts. It holds only the entries that have children.
class PartTableReader {
 public:
  explicit PartTableReader(std::string source) : source_(std::move(source)) {}

  /// Give it each page's payload in order. Throws MalformedData.
  void read(std::span<const std::byte> payload, const std::function<void(const Part&)>& visit);

 private:
  [[nodiscard]] Part partOf(const TreeEntry& entry) const;

  std::string source_;
  std::unordered_map<std::uint32_t, TreeEntry> parents_;
  std::uint32_t entries_ = 0;
};

void encodeProperties(const Properties& properties, ByteWriter& out);
[[nodiscard]] Properties decodeProperties(ByteReader& in);

}  // namespace gangway::inline formats
