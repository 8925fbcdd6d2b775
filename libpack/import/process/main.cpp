// gangway-import reads one source for `gangway pack`, so that a crash, a hang or a library's appetite for memory costs
// that source alone. import_job.h describes how the two programs talk.

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <thread>

#include "libbase/process/isolated.h"
#include "libpack/import/process/import_source.h"

namespace gangway::packing {
namespace {

constexpr std::uint64_t kTrianglesPerMessage = 1 << 15;

/// Ends the whole process group, and so any program that a reader has started.
void dieWithParent() {
  ::fcntl(kParentSocket, F_SETFD, FD_CLOEXEC);
  std::thread([] {
    char nothing = 0;
    while (::read(kParentSocket, &nothing, 1) < 0 && errno == EINTR) {
    }
    ::kill(-::getpid(), SIGKILL);
  }).detach();
}

void run(const std::filesystem::path& folder) {
  // A crash on a bad source is reported by the parent, and should not leave a core file in the user's folder.
  const rlimit noCore{0, 0};
  ::setrlimit(RLIMIT_CORE, &noCore);
  std::signal(SIGXFSZ, SIG_IGN);
  startIsolation();
  dieWithParent();

  const ImportJob job = readJob(folder);
  std::uint64_t told = 0;
  const auto tellParent = [&told](std::uint64_t triangles) {
    if (triangles < told + kTrianglesPerMessage) return;
    told = triangles;
    ::send(kParentSocket, &triangles, sizeof triangles, MSG_DONTWAIT | MSG_NOSIGNAL);
  };
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, job.threads);
  tbb::task_arena(job.threads).execute([&] { writeResult(folder, importSource(job, folder, tellParent)); });
  stopIsolation();
}

}  // namespace
}  // namespace gangway::packing

int main(int argc, char** argv) {
  if (argc != 2 || ::fcntl(gangway::packing::kParentSocket, F_GETFD) < 0) {
    std::fputs("gangway-import is started by `gangway pack`, and is not run by hand.\n", stderr);
    return 2;
  }
  try {
    gangway::packing::run(argv[1]);
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return gangway::packing::kCannotReportStatus;
  }
  // The libraries' destructors have nothing to save, and are slow.
  ::_exit(0);
}
