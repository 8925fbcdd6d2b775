#pragma once

#include <span>

#include "packaging/manual/description.h"

namespace gangway::cmd {

/// The entries of the table in completion.bash.in, which says what they mean.
[[nodiscard]] std::string completionTableOf(std::span<const CommandDescription> commands);

}  // namespace gangway::cmd
