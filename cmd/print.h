#pragma once

#include <string>
#include <string_view>

#include "formats/wording.h"

namespace gangway {

/// `text` with its control characters written as escapes, so that a name cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// Writes "gangway: MESSAGE" as one printable line on standard error.
void printMessage(std::string_view message);

}  // namespace gangway
