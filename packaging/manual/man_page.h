#pragma once

#include <span>

#include "packaging/manual/description.h"

namespace gangway::cmd {

/// The page gangway-NAME(1), in roff. `title` is the rest of its .TH line, after the name and the section.
[[nodiscard]] std::string manPageOf(const CommandDescription& command, std::string_view title);

/// A paragraph of roff for each command, for gangway(1).
[[nodiscard]] std::string manListOf(std::span<const CommandDescription> commands);

}  // namespace gangway::cmd
