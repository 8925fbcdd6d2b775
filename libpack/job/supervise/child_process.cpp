#include "libpack/job/supervise/child_process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <vector>

#include "libbase/file_error.h"
#include "libpack/import/process/import_job.h"

namespace gangway::packing {
namespace {

/// Returns 0 or an error number.
int spawnInOwnGroup(pid_t& pid, std::string program, std::string argument, const std::filesystem::path& output,
                    int socket) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, socket, kParentSocket);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                   S_IRUSR | S_IWUSR);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const std::array<char*, 3> words{program.data(), argument.data(), nullptr};
  const int error = posix_spawn(&pid, program.c_str(), &actions, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

ChildProcess::ChildProcess(const std::filesystem::path& program, const std::filesystem::path& folder,
                           const std::filesystem::path& output) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a reader; give a smaller --threads");
  }
  socket_ = ends[0];
  const int error = spawnInOwnGroup(pid_, program, folder, output, ends[1]);
  ::close(ends[1]);
  if (error == 0) return;
  ::close(socket_);
  throw FileError(program, fmt::format("cannot start it ({})", std::generic_category().message(error)),
                  "keep it in the same folder as gangway");
}

ChildProcess::~ChildProcess() {
  stop();
  ::close(socket_);
}

void ChildProcess::waitForAny(std::span<const ChildProcess* const> children, std::chrono::milliseconds most) {
  std::vector<pollfd> sockets;
  for (const ChildProcess* child : children) sockets.push_back({.fd = child->socket_, .events = POLLIN});
  ::poll(sockets.data(), sockets.size(), static_cast<int>(most.count()));
}

std::optional<int> ChildProcess::poll() {
  ssize_t count = 0;
  do {
    count = ::recv(socket_, &triangles_, sizeof triangles_, MSG_DONTWAIT);
  } while (count > 0);
  // The socket closes only as the child ends, by which time its status is settled.
  if (count == 0) return stop();
  // A program that the child started may hold the socket open. The child is not reaped here, so that its number
  // cannot pass to another process before the group is ended.
  siginfo_t ended{};
  const bool running = ::waitid(P_PID, pid_, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid == 0;
  return running ? std::nullopt : std::optional(stop());
}

int ChildProcess::stop() {
  if (status_) return *status_;
  ::kill(-pid_, SIGKILL);
  int status = 0;
  while (::waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  status_ = status;
  return status;
}

}  // namespace gangway::packing
