#pragma once

#include <nlohmann/json_fwd.hpp>

#include "libquery/clash/clash.h"

namespace gangway::query {

/// The results of one clash run.
struct ClashList {
  std::vector<Clash> clashes;
  std::vector<std::string> untested;
  /// When it was tracked, or empty.
  std::string when;
  /// It is of another store than this.
  bool outdated = false;

  [[nodiscard]] bool tracked() const { return !when.empty(); }
  bool operator==(const ClashList&) const = default;
};

/// A line of `clash --json`.
[[nodiscard]] nlohmann::ordered_json jsonOf(const Clash& clash);

/// As JSON, for a viewer that cannot read the file of tracked clashes. docs/site-format.md has its keys.
[[nodiscard]] std::string encodeClashList(const ClashList& list);
/// Throws MalformedData.
[[nodiscard]] ClashList decodeClashList(std::string_view text);

}  // namespace gangway::query
