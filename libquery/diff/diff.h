#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>

#include "formats/store/store.h"

namespace gangway::query {

enum class Change : std::uint8_t {
  kAdded,
  kRemoved,
  /// Gone from a source that was not read whole, so it may not have been removed.
  kMissing,
  kMoved,
  kReshaped,
  kProperties,
  kRenamed,
  kRecoloured
};
constexpr std::array kChangeNames{"added",    "removed",    "missing", "moved",
                                  "reshaped", "properties", "renamed", "recoloured"};

struct PartChange {
  /// One is absent for a part that is in one store alone.
  std::optional<Part> before;
  std::optional<Part> after;
  /// In the order of `Change`, and never empty.
  std::vector<Change> changes;
};

/// Counts of parts. A part counts once for each way in which it changed.
struct DiffCounts {
  std::array<std::uint64_t, kChangeNames.size()> changed{};
  std::uint64_t unchanged = 0;

  std::uint64_t& operator[](Change change) { return changed.at(static_cast<std::size_t>(change)); }
  DiffCounts& operator+=(const DiffCounts& other);
};

struct SourceChange {
  /// The last three are of the newer store: it has none of the source, has an earlier export, or lacks some parts.
  enum class Status : std::uint8_t { kUnchanged, kChanged, kAdded, kRemoved, kRenamed, kFailed, kStale, kIncomplete };
  static constexpr std::array kStatusNames{"unchanged", "changed", "added", "removed",
                                           "renamed",   "failed",  "stale", "incomplete"};

  std::string source;
  /// Its name in the older store, if it was renamed.
  std::optional<std::string> oldSource;
  Status status = Status::kUnchanged;
  /// Why it failed or is stale.
  std::string cause;
  /// The parts that the newer store says it left out.
  std::vector<Omission> omitted;
  DiffCounts counts;
};

struct DiffOptions {
  /// For sorting parts. What does not fit goes to nameless files in `scratch`.
  std::uint64_t memoryBytes = std::uint64_t{256} << 20;
  /// Empty for the system's temporary folder.
  std::filesystem::path scratch;
};

struct DiffVisitor {
  /// Called in the newer store's order, and then for the parts that are gone. Those of a failed source are only
  /// counted.
  std::function<void(const PartChange&)> part;
  /// Called for each source of either store, in order of name, after its parts. A renamed one comes once.
  std::function<void(const SourceChange&)> source;
};

/// Finds what changed between two stores, whatever the order of the parts in their sources. The result does not depend
/// on `options`. Throws FileError.
DiffCounts diff(const Store& before, const Store& after, const DiffOptions& options, const DiffVisitor& visit);

}  // namespace gangway::query
