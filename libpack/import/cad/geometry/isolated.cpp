#include "libpack/import/cad/geometry/isolated.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <memory>
#include <system_error>

namespace gangway {
namespace {

template <class T>
bool send(const std::vector<T>& values, std::FILE* pipe) {
  const std::size_t count = values.size();
  return std::fwrite(&count, sizeof count, 1, pipe) == 1 &&
         (count == 0 || std::fwrite(values.data(), sizeof(T), count, pipe) == count);
}

template <class T>
bool receive(std::vector<T>& values, std::FILE* pipe) {
  std::size_t count = 0;
  if (std::fread(&count, sizeof count, 1, pipe) != 1) return false;
  values.resize(count);
  return count == 0 || std::fread(values.data(), sizeof(T), count, pipe) == count;
}

/// A failure here is expected, so it leaves no message and no core file, and runs none of the parent's handlers.
void prepareToFail(int processorSeconds) {
  for (const int signal : {SIGSEGV, SIGABRT, SIGFPE, SIGBUS, SIGILL}) std::signal(signal, SIG_DFL);
  const rlimit noCore{0, 0};
  const rlimit time{static_cast<rlim_t>(processorSeconds), static_cast<rlim_t>(processorSeconds)};
  setrlimit(RLIMIT_CORE, &noCore);
  setrlimit(RLIMIT_CPU, &time);
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
}

[[noreturn]] void runChild(const std::function<std::optional<Mesh>()>& make, std::FILE* pipe) {
  try {
    const std::optional<Mesh> mesh = make();
    if (mesh && send(mesh->positions, pipe) && send(mesh->indices, pipe) && std::fflush(pipe) == 0) _exit(0);
  } catch (...) {
    // Nothing may unwind into the parent's copy of the stack.
  }
  _exit(1);
}

}  // namespace

std::optional<Mesh> meshInChildProcess(const std::function<std::optional<Mesh>()>& make, int processorSeconds) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  Stream from(fdopen(ends[0], "rb"), std::fclose);
  Stream to(fdopen(ends[1], "wb"), std::fclose);
  const pid_t child = from && to ? fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) {
    from.reset();
    prepareToFail(processorSeconds);
    runChild(make, to.get());
  }
  to.reset();
  Mesh mesh;
  const bool whole = receive(mesh.positions, from.get()) && receive(mesh.indices, from.get());
  from.reset();
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
  }
  return whole ? std::optional(std::move(mesh)) : std::nullopt;
}

}  // namespace gangway
