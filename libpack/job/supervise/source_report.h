#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/store/manifest.h"
#include "libpack/import/read_context.h"

namespace gangway::packing {

struct ImportResult;

/// What became of one source.
struct SourceReport {
  std::string name;
  /// Why it was left out, and what to do about it. Absent if it is in the store.
  std::optional<std::string> failure;
  /// Why it could not be read, if the store has it as it last was.
  std::optional<std::string> staleCause;
  /// As in StaleDates. Empty unless it is stale.
  std::string staleSince;
  /// How it is worse than its last good copy, if it is in the store all the same. The store does not say so, since
  /// that would make its bytes depend on an earlier one.
  std::optional<ReadLog::LostPart> decline;
  /// It had not changed since the work folder took it in.
  bool reused = false;
  ReadLog log;
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  /// In metres.
  Box bounds;
  double seconds = 0;
  /// Sources that it refers to, and that were therefore read as a part of it.
  std::vector<std::string> includes;

  /// The whole of it, or the parts that its reader lost.
  [[nodiscard]] std::vector<Omission> omissions() const;
  /// Those, and its decline.
  [[nodiscard]] std::vector<Omission> losses() const;
};

/// A flaw's cause, with what the user can do about it.
[[nodiscard]] std::string withRemedyForFlaw(const std::string& cause, const std::string& source);
/// Whether an omission's cause came from that.
[[nodiscard]] bool isCauseOfFlaw(const std::string& cause);

/// Why nothing of a reading can be used, if that is so. Throws if the fault is not the source's.
[[nodiscard]] std::optional<std::string> failureOf(const ImportResult& result);

/// What a reading that has no failure found.
[[nodiscard]] SourceReport reportOf(const std::string& name, const ImportResult& result);

}  // namespace gangway::packing
