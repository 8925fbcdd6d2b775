#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <map>
#include <new>

#include "cmd/command.h"
#include "cmd/print.h"
#include "formats/store/manifest.h"
#include "libbase/net/token.h"

namespace gangway::cmd {
namespace {

CLI::Option* addArgument(CLI::App& app, const Arguments::Declaration& argument) {
  if (argument.flag != nullptr) return app.add_flag(argument.names, *argument.flag, argument.help);
  const auto parseAll = [argument](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) argument.parse(value);
    } catch (const UsageError& error) {
      throw UsageError(fmt::format("{}: {}", argument.longName(), error.what()));
    }
    return true;
  };
  CLI::Option* option = app.add_option(argument.names, parseAll, argument.help)->type_name(argument.kind);
  option->required(argument.required());
  if (argument.repeats()) option->take_all();
  if (argument.repeats() && (argument.positional() || argument.required())) option->expected(-1)->allow_extra_args();
  return option;
}

constexpr const char* kCannotPrint = "cannot write to standard output; check the disk or the pipe";

ExitStatus parseAndRun(int argc, char** argv) {
  CLI::App app("Packs massive CAD models and walks through them.", "gangway");
  app.set_version_flag("--version", fmt::format("gangway {} (store format {})", GANGWAY_VERSION, kFormatVersion));
  app.footer("Example:\n  gangway demo\n\n`gangway SUBCOMMAND --help` gives a subcommand's options.");
  std::map<const CLI::App*, Command*> commands;
  for (Command* command : allCommands()) {
    const Command::Help help = command->help();
    CLI::App* subcommand = app.add_subcommand(help.name, help.summary)->footer("Example:\n  " + help.example);
    Arguments arguments;
    command->declare(arguments);
    for (const Arguments::Declaration& argument : arguments.declarations()) {
      CLI::Option* option = addArgument(*subcommand, argument);
      if (!argument.group.empty()) option->group(argument.group);
    }
    commands[subcommand] = command;
  }
  if (argc > 1 && argv[1][0] != '-' &&
      std::ranges::none_of(commands, [&](const auto& command) { return command.first->check_name(argv[1]); })) {
    throw UsageError(fmt::format("unknown command '{}'; `gangway --help` lists the commands", argv[1]));
  }
  app.require_subcommand(0, 1);
  app.failure_message([](const CLI::App*, const CLI::Error& error) {
    return printable(error.what()) + "\nRun with --help for more information.\n";
  });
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
  if (std::fflush(stdout) != 0) throw std::runtime_error(kCannotPrint);
  return status;
}

/// A file that is opened takes the lowest free descriptor, and would be given all that is printed.
void fillClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDWR);
  }
}

}  // namespace
}  // namespace gangway::cmd

int main(int argc, char** argv) {
  using gangway::cmd::ExitStatus;
  gangway::cmd::fillClosedStreams();
  ExitStatus status = ExitStatus::kFailed;
  try {
    status = gangway::cmd::parseAndRun(argc, argv);
  } catch (const gangway::cmd::UsageError& error) {
    gangway::cmd::printMessage(error.what());
    status = ExitStatus::kWrongUsage;
  } catch (const gangway::TokenNeeded& error) {
    gangway::cmd::printMessage(error.what());
    status = ExitStatus::kWrongUsage;
  } catch (const std::bad_alloc&) {
    gangway::cmd::printMessage("out of memory; give a smaller --memory, or close other programs");
  } catch (const std::exception& error) {
    gangway::cmd::printMessage(std::ferror(stdout) != 0 ? gangway::cmd::kCannotPrint : error.what());
  }
  return static_cast<int>(status);
}
