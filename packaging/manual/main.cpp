// Writes the man pages and the completion from what the commands declare. The build runs it, and it is not installed.
//
//   gangway_manual TEMPLATES OUT VERSION

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "libbase/file.h"
#include "libbase/file_error.h"
#include "packaging/manual/completion.h"
#include "packaging/manual/man_page.h"

namespace gangway::cmd {
namespace {

namespace fs = std::filesystem;

std::string readTemplate(const fs::path& file) {
  std::ostringstream text;
  if (!(text << std::ifstream(file).rdbuf())) throw FileError(file, "it cannot be read", "check the checkout");
  return text.str();
}

std::string filled(std::string_view text, std::string_view gap, std::string_view filling) {
  return fmt::format("{}", fmt::join(splitAt(text, gap), filling));
}

void writeManual(const fs::path& templates, const fs::path& out, const std::string& version) {
  const std::vector<CommandDescription> commands = describeCommands();
  const std::string title = fmt::format(R"("" "gangway {}" "gangway manual")", version);
  // The page of a command that is gone must not be installed.
  fs::remove_all(out / "man1");
  fs::create_directories(out / "man1");
  for (const CommandDescription& command : commands) {
    writeFileAtomically(out / "man1" / fmt::format("gangway-{}.1", command.help.name), manPageOf(command, title));
  }
  for (const char* page : {"gangway.1", "gangway-import.1", "gangway-overnight.1"}) {
    const std::string text = readTemplate(templates / fmt::format("{}.in", page));
    writeFileAtomically(out / "man1" / page, filled(filled(text, "@TITLE@", title), "@COMMANDS@", manListOf(commands)));
  }
  writeFileAtomically(out / "completion.bash",
                      filled(readTemplate(templates / "completion.bash.in"), "@TABLE@", completionTableOf(commands)));
}

}  // namespace
}  // namespace gangway::cmd

int main(int argc, char** argv) {
  try {
    if (argc != 4) throw std::invalid_argument("it takes TEMPLATES OUT VERSION");
    gangway::cmd::writeManual(argv[1], argv[2], argv[3]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "gangway_manual: %s\n", error.what());
    return 1;
  }
}
