#include "libpack/job/work_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>

#include "formats/file_error.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// Hidden, so that a search for sources passes it by.
constexpr const char* kPrefix = ".gangway-work-";
/// A file that is locked for as long as its job lives.
constexpr const char* kLockName = "lock";

void removeIfAbandoned(const fs::path& folder) {
  struct stat status {};
  if (::lstat(folder.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != ::geteuid()) return;
  const int lock = ::open((folder / kLockName).c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW);
  if (lock < 0) return;
  const bool abandoned = ::flock(lock, LOCK_EX | LOCK_NB) == 0;
  ::close(lock);
  std::error_code ignored;
  if (abandoned) fs::remove_all(folder, ignored);
}

/// The file gets its name only once it is locked, so that no other job takes a new folder for an abandoned one.
int lockFolder(const fs::path& folder) {
  const fs::path draft = folder / "new-lock";
  const int lock = ::open(draft.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (lock >= 0 && ::flock(lock, LOCK_EX | LOCK_NB) == 0) ::rename(draft.c_str(), (folder / kLockName).c_str());
  return lock;
}

}  // namespace

WorkFolder::WorkFolder(const fs::path& parent) {
  std::error_code error;
  fs::create_directories(parent, error);
  std::string name = fs::absolute(parent) / (std::string(kPrefix) + "XXXXXX");
  if (!error && ::mkdtemp(name.data()) == nullptr) error.assign(errno, std::generic_category());
  if (error) {
    throw FileError(parent, fmt::format("cannot keep temporary files there ({})", error.message()),
                    "name another folder with --work");
  }
  path_ = fs::canonical(name);
  lock_ = lockFolder(path_);
  for (fs::directory_iterator entry(path_.parent_path(), error), end; entry != end; entry.increment(error)) {
    if (entry->path() != path_ && entry->path().filename().native().starts_with(kPrefix))
      removeIfAbandoned(entry->path());
  }
}

WorkFolder::~WorkFolder() {
  // Closed first, because NFS cannot remove a folder that holds an open file.
  if (lock_ >= 0) ::close(lock_);
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace gangway
