#pragma once

#include <functional>

#include "formats/store/part_table.h"
#include "libbase/spill/spill_map.h"
#include "libpack/import/sink.h"
#include "libpack/partition/part_tally.h"

namespace gangway::packing {

/// Collects one source's groups and parts in bounded memory, and gives them their ids.
class PartTree {
 public:
  /// It spills to files whose names start with `stem`.
  PartTree(SourceId source, const std::string& stem);

  EntryId add(const Entry& entry);
  void tally(EntryId part, const PartTally& tally) { rows_.edit(indexOf(part)).tally.add(tally); }
  [[nodiscard]] PartId idOf(EntryId part) { return rows_.at(indexOf(part)).id; }
  /// In the order in which they were added.
  void forEach(const std::function<void(const TreeEntry&, const PartTally&)>& visit);

 private:
  struct Row {
    EntryId parent = EntryId::kTop;
    bool hasChildren = false;
    bool identified = false;
    PartId id = 0;
    std::uint64_t pathHash = 0;
    /// Of its name and properties, which follow those of the row before.
    std::uint64_t textBytes = 0;
    PartTally tally;
  };

  [[nodiscard]] std::uint64_t indexOf(EntryId id) const;

  SourceId source_;
  SpillTable<Row> rows_;
  SpillTable<std::byte> text_;
  /// How many entries so far have each path or identifier.
  SpillMap namesakes_;
};

}  // namespace gangway::packing
