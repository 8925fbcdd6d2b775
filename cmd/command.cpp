#include "cmd/command.h"

#include <algorithm>

namespace gangway::cmd {
namespace {

std::vector<Command*>& added() {
  static std::vector<Command*> commands;
  return commands;
}

}  // namespace

void addCommand(Command& command) { added().push_back(&command); }

std::vector<Command*> allCommands() {
  std::vector<Command*> commands = added();
  std::ranges::sort(commands, {}, [](const Command* command) { return command->help().name; });
  return commands;
}

void Arguments::value(const std::string& names, const std::string& kind, const std::string& help, const Parser& parse,
                      Count count) {
  declarations_.push_back({names, kind, help, parse, count, nullptr, group});
}

void Arguments::path(const std::string& names, const std::string& kind, const std::string& help,
                     std::filesystem::path& into, Count count) {
  const auto parse = [&into](const std::string& text) {
    if (text.empty()) throw UsageError("the path is empty");
    into = text;
  };
  value(names, kind, help, parse, count);
}

void Arguments::flag(const std::string& names, const std::string& help, bool& into) {
  declarations_.push_back({.names = names, .help = help, .flag = &into, .group = group});
}

}  // namespace gangway::cmd
