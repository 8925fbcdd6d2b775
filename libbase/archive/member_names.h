#pragma once

#include <span>
#include <string>
#include <vector>

#include "libbase/text/decoding/decoder.h"

namespace gangway::inline base {

/// The names of an archive's files as UTF-8, with `/` between folders and no `./` in front. Whatever the code page
/// is, even a wrong one, names that differ still do, and none becomes that of a folder or of a hidden file.
[[nodiscard]] std::vector<std::string> memberNames(std::span<const std::string> written, const Decoder& decoder);

/// What a member is found by: folded, with `/` between folders and no `./` in front.
[[nodiscard]] std::string plainMemberName(std::string_view name);

}  // namespace gangway::inline base
