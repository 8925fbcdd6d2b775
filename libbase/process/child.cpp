#include "libbase/process/child.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

namespace gangway {
namespace {

/// Above any number that a channel may get.
constexpr int kFirstSpareNumber = 10;

std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

/// The child also keeps `kept`, if there is one, under its own number.
pid_t spawn(ChildOptions& options, const Descriptor& kept) {
  for (char** variable = environ; *variable != nullptr; ++variable) options.variables.emplace_back(*variable);
  const std::vector<char*> arguments = pointersTo(options.command);
  const std::vector<char*> environment = pointersTo(options.variables);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const auto printTo = [&](int stream, const std::filesystem::path& file) {
    posix_spawn_file_actions_addopen(&actions, stream, file.c_str(), O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
  };
  // The channel goes first: if this process has closed a standard stream, it may have that number.
  if (options.channel.number() >= 0)
    posix_spawn_file_actions_adddup2(&actions, options.channel.number(), options.channelNumber);
  if (kept.number() >= 0) posix_spawn_file_actions_adddup2(&actions, kept.number(), kept.number());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  printTo(STDOUT_FILENO, options.output);
  if (!options.errors.empty()) {
    printTo(STDERR_FILENO, options.errors);
  } else if (options.channelNumber != STDERR_FILENO) {
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  }

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  // A signal that this process ignores would be ignored there too.
  sigset_t heeded;
  sigemptyset(&heeded);
  if (options.endsWithParent) sigaddset(&heeded, SIGTERM);
  posix_spawnattr_setsigdefault(&attributes, &heeded);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | (options.ownGroup ? POSIX_SPAWN_SETPGROUP : 0));

  pid_t id = 0;
  const int error = posix_spawnp(&id, arguments[0], &actions, &attributes, arguments.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start " + options.command[0]);
  return id;
}

}  // namespace

Child::Child(ChildOptions options) : ownGroup_(options.ownGroup) {
  if (!options.endsWithParent) {
    id_ = spawn(options, Descriptor());
    return;
  }
  // posix_spawn cannot ask for PR_SET_PDEATHSIG. But the kernel signals a pipe's reader when its last writer goes.
  auto [reading, writing] = pipeEnds();
  const Descriptor watched(::fcntl(reading.number(), F_DUPFD_CLOEXEC, kFirstSpareNumber));
  lifeline_ = std::move(writing);
  id_ = spawn(options, watched);
  ::fcntl(watched.number(), F_SETSIG, SIGTERM);
  ::fcntl(watched.number(), F_SETOWN, ownGroup_ ? -id_ : id_);
  ::fcntl(watched.number(), F_SETFL, O_ASYNC);
}

bool Child::hasEnded() const {
  siginfo_t ended{};
  return status_ || ::waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid != 0;
}

void Child::signal(int number) const {
  if (!status_) ::kill(ownGroup_ ? -id_ : id_, number);
}

ChildStatus Child::wait() {
  if (status_) return *status_;
  int raw = 0;
  TEMP_FAILURE_RETRY(::waitpid(id_, &raw, 0));
  return status_.emplace(WIFSIGNALED(raw) ? ChildStatus{.signal = WTERMSIG(raw)}
                                          : ChildStatus{.code = WEXITSTATUS(raw)});
}

ChildStatus Child::kill() {
  signal(SIGKILL);
  return wait();
}

}  // namespace gangway
