#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <map>
#include <new>

#include "cmd/command.h"
#include "cmd/print.h"

namespace gangway {

std::vector<Command*>& allCommands() {
  static std::vector<Command*> commands;
  return commands;
}

void Arguments::value(const std::string& names, const std::string& kind, const std::string& help, const Parser& parse,
                      Count count) {
  const auto parseAll = [names, parse](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) parse(value);
    } catch (const UsageError& error) {
      throw UsageError(fmt::format("{}: {}", names.substr(names.rfind(',') + 1), error.what()));
    }
    return true;
  };
  CLI::Option* option = app_.add_option(names, parseAll, help)->type_name(kind);
  option->required(count == Count::kRequired || count == Count::kOneOrMore);
  if (count == Count::kRepeated || count == Count::kOneOrMore) option->take_all();
  if (count == Count::kOneOrMore) option->expected(-1)->allow_extra_args();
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
  app_.add_flag(names, into, help);
}

namespace {

ExitStatus parseAndRun(int argc, char** argv) {
  CLI::App app("Packs massive CAD models and walks through them.", "gangway");
  app.set_version_flag("--version", "gangway " GANGWAY_VERSION);
  std::ranges::sort(allCommands(), {}, [](const Command* command) { return command->help().name; });
  std::map<const CLI::App*, Command*> commands;
  for (Command* command : allCommands()) {
    const Command::Help help = command->help();
    CLI::App* subcommand = app.add_subcommand(help.name, help.summary)->footer("Example:\n  " + help.example);
    Arguments arguments(*subcommand);
    command->declare(arguments);
    commands[subcommand] = command;
  }
  app.require_subcommand(0, 1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::kDone : ExitStatus::kWrongUsage;
  }
  if (app.get_subcommands().empty()) {
    fmt::print(stderr, "{}", app.help());
    return ExitStatus::kWrongUsage;
  }
  const ExitStatus status = commands.at(app.get_subcommands().front())->run();
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output; check the disk or the pipe");
  return status;
}

}  // namespace
}  // namespace gangway

int main(int argc, char** argv) {
  using gangway::ExitStatus;
  ExitStatus status = ExitStatus::kFailed;
  try {
    status = gangway::parseAndRun(argc, argv);
  } catch (const gangway::UsageError& error) {
    gangway::printMessage(error.what());
    status = ExitStatus::kWrongUsage;
  } catch (const std::bad_alloc&) {
    gangway::printMessage("out of memory; give a smaller --memory, or close other programs");
  } catch (const std::exception& error) {
    gangway::printMessage(error.what());
  }
  return static_cast<int>(status);
}
