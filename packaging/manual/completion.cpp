#include "packaging/manual/completion.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>

namespace gangway::cmd {
namespace {

constexpr std::array<std::string_view, 7> kKindsOfFile{"CAMERAS", "FILE", "NEW", "OLD", "PATH", "SOURCE", "STORE"};

bool isWord(const std::string& text) {
  return !text.empty() && text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string::npos;
}

/// The words that a value may be: those of a kind such as "y|z", or of a help that ends as "...: a, b (default a)".
std::vector<std::string> choicesOf(const Arguments::Declaration& argument) {
  const std::string list = splitAt(splitAt(argument.help, " (default").front(), ": ").back();
  for (const std::vector<std::string>& words : {splitAt(argument.kind, "|"), splitAt(list, ", ")}) {
    if (words.size() > 1 && std::ranges::all_of(words, isWord)) return words;
  }
  return {};
}

std::string valuesOf(const Arguments::Declaration& argument) {
  if (argument.kind == "DIR") return "/folder";
  if (std::ranges::count(kKindsOfFile, splitAt(argument.kind, ".").front()) > 0) return "/file";
  return fmt::format("{}", fmt::join(choicesOf(argument), " "));
}

}  // namespace

std::string completionTableOf(std::span<const CommandDescription> commands) {
  std::string table;
  std::string names;
  for (const CommandDescription& command : commands) {
    const std::string& name = command.help.name;
    std::string options = "--help";
    for (const Arguments::Declaration& argument : command.arguments) {
      for (const std::string& option : splitAt(argument.positional() ? "*" : argument.names, ",")) {
        if (!argument.positional()) options += fmt::format(" {}", option);
        if (argument.flag == nullptr) table += fmt::format("    ['{} {}']='{}'\n", name, option, valuesOf(argument));
      }
    }
    table += fmt::format("    ['{} -']='{}'\n", name, options);
    names += fmt::format("{} ", name);
  }
  return table + fmt::format("    [' *']='{}'\n    [' -']='--help --version'", names);
}

}  // namespace gangway::cmd
