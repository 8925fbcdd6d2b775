#include "packaging/manual/man_page.h"

#include <fmt/format.h>
#include <algorithm>
#include <cctype>
#include <map>

namespace gangway::cmd {
namespace {

/// Signs stay as they are typed, so that an example can be copied.
std::string roffOf(std::string_view text) {
  std::string roff = "\\&";
  for (const char sign : text) {
    switch (sign) {
      case '\\':
        roff += "\\e";
        break;
      case '-':
        roff += "\\-";
        break;
      case '\'':
        roff += "\\(aq";
        break;
      case '`':
        roff += "\\(ga";
        break;
      case '\n':
        roff += "\n\\&";
        break;
      default:
        roff += sign;
    }
  }
  return roff;
}

std::string usageOf(const Arguments::Declaration& argument) {
  const std::string value = fmt::format("\\fI{}\\fR", roffOf(argument.kind));
  if (argument.positional()) return argument.repeats() ? value + "..." : value;
  const std::string names = roffOf(fmt::format("{}", fmt::join(splitAt(argument.names, ","), ", ")));
  return fmt::format("\\fB{}\\fR{}", names, argument.flag != nullptr ? "" : " " + value);
}

std::string synopsisOf(const CommandDescription& command) {
  std::string synopsis = fmt::format("\\fBgangway {}\\fR", command.help.name);
  for (Arguments::Declaration argument : command.arguments) {
    argument.names = argument.longName();
    if (argument.required()) {
      synopsis += fmt::format(" {}", usageOf(argument));
    } else if (argument.positional()) {
      synopsis += fmt::format(" [{}]", usageOf(argument));
    }
  }
  return synopsis + " [\\fIOPTION\\fR...]";
}

}  // namespace

std::string manPageOf(const CommandDescription& command, std::string_view title) {
  const Command::Help& help = command.help;
  std::string capitals = help.name;
  std::ranges::transform(capitals, capitals.begin(), [](unsigned char letter) { return std::toupper(letter); });
  std::string page =
      fmt::format(".TH GANGWAY\\-{} 1 {}\n.nh\n.ad l\n.SH NAME\ngangway\\-{} \\- {}\n.SH SYNOPSIS\n{}\n.SH OPTIONS\n",
                  capitals, title, help.name, roffOf(help.summary), synopsisOf(command));
  std::map<std::string, std::string> groups{{"", ""}};
  for (const Arguments::Declaration& argument : command.arguments) {
    groups[argument.group] += fmt::format(".TP\n{}\n{}\n", usageOf(argument), roffOf(argument.help));
  }
  groups[""] += ".TP\n\\fB\\-h, \\-\\-help\\fR\nPrint these options\n";
  for (const auto& [heading, options] : groups)
    page += heading.empty() ? options : fmt::format(".SS {}\n{}", roffOf(heading), options);
  return page + fmt::format(".SH EXAMPLE\n.EX\n{}\n.EE\n.SH SEE ALSO\n.BR gangway (1)\n", roffOf(help.example));
}

std::string manListOf(std::span<const CommandDescription> commands) {
  std::string list;
  for (const CommandDescription& command : commands) {
    list += fmt::format("{}.TP\n.BR gangway\\-{} (1)\n{}", list.empty() ? "" : "\n", command.help.name,
                        roffOf(command.help.summary));
  }
  return list;
}

}  // namespace gangway::cmd
