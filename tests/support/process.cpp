#include "tests/support/process.h"

#include "libbase/process/child.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

Outcome runProgram(std::vector<std::string> command) {
  const TemporaryFolder folder;
  Child child({.command = std::move(command), .output = folder / "out", .errors = folder / "err"});
  return {child.wait().asInShell(), contentsOf(folder / "out"), contentsOf(folder / "err")};
}

std::string gangwayProgram() { return GANGWAY_PROGRAM; }

Outcome runGangway(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", gangwayProgram()});
  return runProgram(std::move(arguments));
}

}  // namespace gangway
