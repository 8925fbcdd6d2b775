#include "libpack/job/work/work_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cerrno>
#include <system_error>

#include "libbase/bytes.h"
#include "libbase/file_error.h"
#include "libpack/job/work/work_journal.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// Every job holds a shared lock on this file.
constexpr const char* kLockName = "lock";
constexpr const char* kKeptName = "kept";
constexpr const char* kJobsName = "jobs";
constexpr const char* kScratchPrefix = "scratch-";
constexpr const char* kWorkRemedy = "make room, or name another folder with --work";
/// Less work than this is quicker to do again than it is worth leaving a hidden folder for.
constexpr std::chrono::seconds kWorthResuming{20};

bool isStillAt(int descriptor, const fs::path& path) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor, &opened) == 0 && ::stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

[[noreturn]] void refuse(const fs::path& folder, const std::error_code& error) {
  throw MachineError(folder, fmt::format("cannot keep work files there ({})", error.message()), kWorkRemedy);
}

std::error_code lastError() { return {errno, std::generic_category()}; }

}  // namespace

fs::path WorkFolder::placeFor(const fs::path& named, const fs::path& output) {
  if (!named.empty()) return fs::absolute(named) / kWorkFolderName;
  // Hidden, so that a search for sources passes it by.
  return fs::absolute(output).parent_path() /
         fmt::format(".gangway-work-{:08x}", hashOf(output.filename().native()) >> 32);
}

bool WorkFolder::holdsWork(const fs::path& place) {
  std::error_code missing;
  return !place.empty() && !fs::is_empty(place / kKeptName, missing) && !missing;
}

WorkFolder::WorkFolder(const fs::path& named, const fs::path& output, Job job)
    : named_(!named.empty()), path_(placeFor(named, output)) {
  enter();
  std::error_code error;
  resumed_ = !fs::create_directory(path_ / kKeptName, error);
  if (!error) fs::create_directory(path_ / kJobsName, error);
  try {
    if (error) refuse(path_, error);
    scratch_.emplace(fs::canonical(path_) / kScratchPrefix, kWorkRemedy);
    journal_ = File::create(path_ / kJobsName / journalName(job.outputHash, job.inputHash, scratch().filename()));
  } catch (const std::exception&) {
    ::close(lock_);
    throw;
  }
}

/// The job that leaves last may remove the folder, lock and all, while this one waits for the lock.
void WorkFolder::enter() {
  constexpr int kMostTries = 100;
  constexpr mode_t kReadWriteForAll = 0666;
  for (int tries = 1;; ++tries) {
    std::error_code error;
    fs::create_directories(path_, error);
    if (!error) lock_ = ::open((path_ / kLockName).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, kReadWriteForAll);
    if (!error && lock_ < 0) error = lastError();
    if (error && (error != std::errc::no_such_file_or_directory || tries >= kMostTries)) refuse(path_, error);
    if (error) continue;
    if (lockAlone() && isStillAt(lock_, path_ / kLockName)) removeScratchFolders();
    while (::flock(lock_, LOCK_SH) != 0 && errno == EINTR) {
    }
    if (isStillAt(lock_, path_ / kLockName)) return;
    ::close(lock_);
    if (tries >= kMostTries) refuse(path_, std::make_error_code(std::errc::no_lock_available));
  }
}

bool WorkFolder::lockAlone() const { return ::flock(lock_, LOCK_EX | LOCK_NB) == 0; }

void WorkFolder::removeScratchFolders() const {
  std::error_code error;
  for (fs::directory_iterator entry(path_, error), end; entry != end; entry.increment(error)) {
    std::error_code leftForLater;
    if (entry->path().filename().native().starts_with(kScratchPrefix)) fs::remove_all(entry->path(), leftForLater);
  }
}

WorkFolder::~WorkFolder() {
  // Closed first, because NFS cannot remove a folder that holds an open file.
  journal_.reset();
  scratch_.reset();
  std::error_code ignored;
  const bool worthResuming = resumed_ || std::chrono::steady_clock::now() - start_ >= kWorthResuming;
  const bool remove = !named_ && (finished_ || !worthResuming);
  // Without locks on its file system, a named folder is never cleared, and a hidden one is taken to be this job's.
  const bool alone = lockAlone() || (remove && errno != EWOULDBLOCK);
  if (alone && isStillAt(lock_, path_ / kLockName)) {
    removeScratchFolders();
    if (remove) {
      for (const char* name : {kKeptName, kJobsName, kLockName}) fs::remove_all(path_ / name, ignored);
    } else if (finished_) {
      removeUnlisted(path_ / kJobsName, path_ / kKeptName);
    }
  }
  ::close(lock_);
  if (remove) fs::remove(path_, ignored);
}

fs::path WorkFolder::kept(const std::string& name) const { return path_ / kKeptName / name; }

fs::path WorkFolder::keep(const std::string& name) {
  const std::scoped_lock lock(mutex_);
  if (journal_ && listed_.insert(name).second) {
    const std::string line = name + "\n";
    journal_->write(journalBytes_, std::as_bytes(std::span(line)));
    journalBytes_ += line.size();
  }
  return kept(name);
}

std::vector<std::string> WorkFolder::keptNames() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_ / kKeptName))
    names.push_back(entry.path().filename());
  return names;
}

void WorkFolder::finish() {
  finished_ = true;
  if (journal_) markFinished(journal_->path());
}

}  // namespace gangway::packing
