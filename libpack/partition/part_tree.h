#pragma once

#include <unordered_map>
#include <vector>

#include "formats/part_table.h"
#include "libpack/import/sink.h"

namespace gangway {

/// What some of a part's triangles add to its entry.
struct PartTally {
  std::uint64_t triangles = 0;
  Box bounds;
  std::uint64_t shapeHash = 0;
  /// The commonest colour, and how many have it.
  Colour colour;
  std::uint64_t colourTriangles = 0;
};

/// Collects one source's groups and parts, and gives them their ids.
class PartTree {
 public:
  explicit PartTree(SourceId source) : source_(source) {}

  EntryId add(Entry entry);
  void tally(EntryId part, const PartTally& tally);

  [[nodiscard]] const TreeEntry& operator[](EntryId id) const { return entries_.at(static_cast<std::size_t>(id)); }
  [[nodiscard]] const std::vector<TreeEntry>& entries() const { return entries_; }

 private:
  struct Extra {
    std::uint64_t pathHash = 0;
    std::uint64_t colourTriangles = 0;
  };

  SourceId source_;
  std::vector<TreeEntry> entries_;
  std::vector<Extra> extras_;
  /// How many entries so far have each path or identifier.
  std::unordered_map<std::uint64_t, std::uint32_t> namesakes_;
};

}  // namespace gangway
