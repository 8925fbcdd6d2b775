#pragma once

#include <map>
#include <string>
#include <vector>

namespace gangway::inline formats {
class Store;
struct SourceEvidence;
struct SourceRecord;
}  // namespace gangway::inline formats

namespace gangway::identity {

/// The sources of `before` that `after` holds under another name, from old name to new. They are known by their parts'
/// identifiers, names and places, so one that was edited too is found. Only a name that has gone, and has not failed,
/// is paired with one that is new. It reads the part tables of those alone. Throws FileError.
[[nodiscard]] std::map<std::string, std::string> renamedSources(const Store& before, const Store& after);

struct Heir {
  /// Null if there is none.
  const SourceRecord* source = nullptr;
  /// There is none because several have an equal claim.
  bool disputed = false;
};

/// For each of `gone`, which of the `candidates` in `store` it has become. No two get the same. Throws FileError.
[[nodiscard]] std::vector<Heir> heirsOf(const std::vector<const SourceEvidence*>& gone, const Store& store,
                                        const std::vector<const SourceRecord*>& candidates);

/// Whether `store` left out a whole source of that name.
[[nodiscard]] bool hasFailed(const Store& store, const std::string& source);

}  // namespace gangway::identity
