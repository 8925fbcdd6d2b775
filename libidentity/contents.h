#pragma once

#include <functional>

#include "formats/store/evidence.h"
#include "formats/store/part_table.h"
#include "formats/store/store.h"

namespace gangway::identity {

// Knowing a source or a group by a sample of its parts. Whatever takes a store throws FileError.

/// Visits a source's part table in order, with each entry's place in it.
void forEachEntry(const Store& store, const SourceRecord& source,
                  const std::function<void(const TreeEntry&, std::uint32_t)>& visit);

[[nodiscard]] Sample sampleOf(const TreeEntry& part);

/// Keeps the parts with the least hashes, which are the same few in any order (Broder, 1997).
class Sampler {
 public:
  explicit Sampler(std::size_t most) : most_(most) {}

  void add(const Sample& part);
  [[nodiscard]] Contents contents() const;

 private:
  std::size_t most_;
  std::uint64_t parts_ = 0;
  std::multimap<std::uint64_t, Sample> least_;
};

[[nodiscard]] Contents contentsOf(const Store& store, const SourceRecord& source);

/// Whether they have one identifier, or one name and place. The stems are the hashes of their files' names, after which
/// a reader may have called both.
[[nodiscard]] bool isSamePart(const Sample& before, std::uint64_t beforeStem, const Sample& after,
                              std::uint64_t afterStem);

/// Finds what remains of some earlier sources in a present one.
class RemainsFinder {
 public:
  /// They must outlive it.
  explicit RemainsFinder(std::vector<const SourceEvidence*> earlier);

  /// For each of them that `source` holds any of, by its place in the list, the share of its parts that it holds.
  [[nodiscard]] std::map<std::size_t, double> sharesIn(const Store& store, const SourceRecord& source) const;

 private:
  std::vector<const SourceEvidence*> earlier_;
  std::vector<std::uint64_t> stems_;
  /// Which sample of which source has an identifier or a place.
  std::unordered_multimap<std::uint64_t, std::pair<std::size_t, std::size_t>> samples_;
};

}  // namespace gangway::identity
