#include "libpack/import/cad/ifc/ifc_convert_program.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <sstream>

#include "libbase/file_error.h"
#include "libpack/import/text/file_search.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool isProgram(const fs::path& file) {
  std::error_code ignored;
  return fs::is_regular_file(file, ignored) && access(file.c_str(), X_OK) == 0;
}

/// A source is then read again when the program changes.
fs::path asInput(const fs::path& program) { return findInAnyCase(program.parent_path(), program.filename()); }

constexpr const char* kNotStarted = "cannot be started";
constexpr const char* kSignalled = "was ended by signal";

}  // namespace

bool blamesMachine(const std::string& cause) {
  return std::ranges::any_of(std::array{kHowToGetIfcConvert, kNotStarted, kSignalled},
                             [&](const char* words) { return cause.find(words) != std::string::npos; });
}

fs::path findIfcConvert(const ReadContext& context) {
  if (const fs::path& named = context.options.ifcConvert; !named.empty()) {
    if (isProgram(named)) return asInput(named);
    throw FileError(context.file, fmt::format("it needs IfcConvert, and {} is not a program", named.string()),
                    kHowToGetIfcConvert);
  }
  const std::string dataHome = variable("XDG_DATA_HOME");
  std::vector<fs::path> folders{fs::path(dataHome.empty() ? variable("HOME") + "/.local/share" : dataHome) /
                                "gangway/ifcconvert/bin"};
  std::istringstream path(variable("PATH"));
  for (std::string folder; std::getline(path, folder, ':');) folders.emplace_back(folder);
  for (const fs::path& folder : folders) {
    // A relative folder could be among the user's sources.
    if (folder.is_absolute() && isProgram(folder / "IfcConvert")) return asInput(folder / "IfcConvert");
  }
  return {};
}

std::string runSilently(std::vector<std::string> command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& argument : command) arguments.push_back(argument.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  }
  pid_t child = 0;
  const int error = posix_spawn(&child, arguments.front(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return fmt::format("{}: {}", kNotStarted, std::strerror(error));
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status)) return fmt::format("{} {}", kSignalled, WTERMSIG(status));
  return WEXITSTATUS(status) == 0 ? "" : fmt::format("ended with status {}", WEXITSTATUS(status));
}

}  // namespace gangway::packing
