#include "packaging/manual/description.h"

namespace gangway::cmd {

std::vector<CommandDescription> describeCommands() {
  std::vector<CommandDescription> descriptions;
  for (Command* command : allCommands()) {
    Arguments arguments;
    command->declare(arguments);
    descriptions.push_back({command->help(), arguments.declarations()});
  }
  return descriptions;
}

std::vector<std::string> splitAt(std::string_view text, std::string_view separator) {
  std::vector<std::string> pieces;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    pieces.emplace_back(text.substr(0, end));
    text.remove_prefix(end + separator.size());
  }
  pieces.emplace_back(text);
  return pieces;
}

}  // namespace gangway::cmd
