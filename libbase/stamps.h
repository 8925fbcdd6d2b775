#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gangway::inline base {

// The identifiers and times that views and BCF topics carry.

constexpr std::size_t kIfcGuidLetters = 22;

/// Version 4, in lower case. Its last digits are a hash of the rest, by which `isOwnUuid` tells it from another tool's.
[[nodiscard]] std::string randomUuid();
[[nodiscard]] bool isOwnUuid(std::string_view text);
/// Version 8, in lower case. It is the same whenever `text` and `seed` are.
[[nodiscard]] std::string derivedUuid(std::string_view text, std::string_view seed = {});
[[nodiscard]] bool isUuid(std::string_view text);
[[nodiscard]] bool isIfcGuid(std::string_view text);

/// As in 2024-05-17T09:30:00Z.
[[nodiscard]] std::string timeNow();

struct Moment {
  /// As XML Schema's dateTime has it. Text that was so already is unchanged.
  std::string text;
  /// Since 1970. A time without a zone is taken as UTC.
  double seconds = 0;
};

/// Reads an ISO 8601 date, with or without a time. Nothing if it is none, or there is no such day.
[[nodiscard]] std::optional<Moment> momentOf(const std::string& text);

}  // namespace gangway::inline base
