#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace gangway {

/// `text` with its control characters written as escapes, so that a name cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// Writes "gangway: MESSAGE" as one printable line on standard error.
void printMessage(std::string_view message);

/// As in "20,727,272".
[[nodiscard]] std::string withCommas(std::uint64_t count);
/// As in "1.5 GiB".
[[nodiscard]] std::string readableBytes(std::uint64_t bytes);

}  // namespace gangway
