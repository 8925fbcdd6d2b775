#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace gangway::inline base {

// Numbers as the terminal and the viewer put them.

/// As in "20,727,272".
[[nodiscard]] std::string withCommas(std::uint64_t count);
/// As in "1.5 GiB".
[[nodiscard]] std::string readableBytes(std::uint64_t bytes);
/// As in "1 part" and "20,727 parts". Without `many`, it adds an s.
[[nodiscard]] std::string counted(std::uint64_t count, std::string_view one, std::string_view many = {});

}  // namespace gangway::inline base
