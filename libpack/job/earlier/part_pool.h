#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "formats/store/part_table.h"

namespace gangway::packing {

/// What a part may keep when it goes to another file. Each is a hash, or 0 if it is to count for nothing.
struct PartTraits {
  explicit PartTraits(const TreeEntry& part);

  std::uint64_t identifier;
  /// Its bounds, to a centimetre.
  std::uint64_t place;
  /// Its name and its number of triangles.
  std::uint64_t kind;
};

/// Parts that can each be claimed once, by a part that shares a trait with it.
class PartPool {
 public:
  /// `owner` is the caller's own number.
  void add(const PartTraits& part, std::size_t owner = 0);
  /// The owner of the part that was claimed, if any was.
  std::optional<std::size_t> claim(const PartTraits& part);

 private:
  std::unordered_multimap<std::uint64_t, std::size_t> byTrait_;
  /// Absent once it is claimed.
  std::vector<std::optional<std::size_t>> owners_;
};

}  // namespace gangway::packing
