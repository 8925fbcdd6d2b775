#pragma once

#include <string>
#include <string_view>

namespace gangway {

// The identifiers and times that views and BCF topics carry.

constexpr std::size_t kIfcGuidLetters = 22;

/// Version 4, in lower case.
[[nodiscard]] std::string randomUuid();
[[nodiscard]] bool isUuid(std::string_view text);
[[nodiscard]] bool isIfcGuid(std::string_view text);

/// As in 2024-05-17T09:30:00Z.
[[nodiscard]] std::string timeNow();

}  // namespace gangway
