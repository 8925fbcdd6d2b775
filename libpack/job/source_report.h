#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/manifest.h"
#include "libpack/import/read_context.h"

namespace gangway {

struct ImportResult;

/// What became of one source.
struct SourceReport {
  std::string name;
  /// Why it was left out, and what to do about it. Absent if it is in the store.
  std::optional<std::string> failure;
  /// Why it could not be read, if the store has it as it last was.
  std::optional<std::string> staleCause;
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
};

/// Why nothing of a reading can be used, if that is so. Throws if the fault is not the source's.
[[nodiscard]] std::optional<std::string> failureOf(const ImportResult& result);

/// What a reading that has no failure found.
[[nodiscard]] SourceReport reportOf(const std::string& name, const ImportResult& result);

}  // namespace gangway
