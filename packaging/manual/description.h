#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cmd/command.h"

namespace gangway::cmd {

/// What a subcommand says of itself.
struct CommandDescription {
  Command::Help help;
  std::vector<Arguments::Declaration> arguments;
};

/// In order of name.
[[nodiscard]] std::vector<CommandDescription> describeCommands();

/// The pieces of `text` between each `separator`.
[[nodiscard]] std::vector<std::string> splitAt(std::string_view text, std::string_view separator);

}  // namespace gangway::cmd
