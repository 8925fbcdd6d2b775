#pragma once

#include <string>
#include <string_view>

#include "libbase/wording.h"

namespace gangway::cmd {

/// `text` with its control characters, and bytes that are not UTF-8, written as escapes. It cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// Writes "gangway: MESSAGE" as one printable line on standard error.
void printMessage(std::string_view message);

}  // namespace gangway::cmd
