#pragma once

#include <map>
#include <span>
#include <unordered_map>

#include "formats/store/evidence.h"
#include "formats/store/store.h"
#include "libidentity/renamed_sources.h"

namespace gangway::identity {

/// Tells which source of one store some evidence is about, and gives the evidence for its sources. It remembers its
/// answers. Its methods throw FileError.
class SourceTracer {
 public:
  /// `store` must outlive it.
  explicit SourceTracer(const Store& store);

  /// With `about` and `subject` left to the caller.
  [[nodiscard]] Evidence evidenceOf(const SourceRecord& source);

  /// Null if none has that name.
  [[nodiscard]] const SourceRecord* withId(SourceId id) const;
  /// Its source is here, with the very same parts.
  [[nodiscard]] bool unchanged(const Evidence& evidence) const;
  /// One for each. They are traced together, so that no part table is read more than twice.
  [[nodiscard]] std::vector<Heir> trace(std::span<const Evidence* const> all);

 private:
  using Key = std::pair<SourceId, std::uint64_t>;
  using Cases = std::map<Key, const SourceEvidence*>;

  void traceRenamed(const Cases& gone);
  void traceDisplaced(const Cases& changed);

  const Store& store_;
  std::unordered_map<SourceId, std::pair<const SourceRecord*, std::uint64_t>> sources_;
  Shared<std::vector<SourceId>> company_;
  std::unordered_map<const SourceRecord*, Shared<SourceEvidence>> given_;
  std::map<Key, Heir> traced_;
};

}  // namespace gangway::identity
