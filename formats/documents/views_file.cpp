// Reading the views file, and replacing it under a lock.

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <thread>

#include "formats/documents/views_history.h"
#include "formats/documents/views_json.h"
#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"

namespace gangway::inline formats {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRemedy = "mend it, or move it away to start afresh";
constexpr std::uint64_t kMaxFileBytes = std::uint64_t{1} << 30;

/// The views file itself is replaced, so the lock is on one beside it. That stays, since a client that still had it
/// open would otherwise hold a lock that nobody sees.
fs::path lockFileOf(const fs::path& file) { return file.parent_path() / ("." + file.filename().string() + ".lock"); }

/// NFS shares a lock between its clients only if the file is open for writing. Returns -1 and sets errno on failure.
int openToLock(const fs::path& path) {
  constexpr mode_t kReadWriteForAll = 0666;
  constexpr int kMostTries = 20;
  for (int tries = 1;; ++tries) {
    if (const int made = ::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, kReadWriteForAll); made >= 0) {
      // Whatever the umask, everyone who may replace the views must be able to open it.
      ::fchmod(made, kReadWriteForAll);
      return made;
    }
    if (errno != EEXIST) return -1;
    const int opened = ::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (opened >= 0 || tries == kMostTries) return opened;
    // Another user may have made it, and not yet have opened it to all.
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

/// Where the file system has no locks, it holds nothing.
class ViewsLock {
 public:
  explicit ViewsLock(const fs::path& file) : descriptor_(openToLock(lockFileOf(file))) {
    if (descriptor_ < 0) {
      const std::string cause = std::generic_category().message(errno);
      throw FileError(file, fmt::format("cannot write its lock, {} ({})", lockFileOf(file).filename().string(), cause),
                      "check the path and the permissions, or name another file with --views");
    }
    while (::flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) {
    }
  }
  ViewsLock(const ViewsLock&) = delete;
  ViewsLock& operator=(const ViewsLock&) = delete;
  ~ViewsLock() { ::close(descriptor_); }

 private:
  int descriptor_;
};

}  // namespace

ViewsFile readViews(const fs::path& file) {
  std::error_code ignored;
  if (fs::status(file, ignored).type() == fs::file_type::not_found) return {};
  const File input = File::openToRead(file);
  if (input.sizeBytes() > kMaxFileBytes) throw FileError(file, "it is too large for a views file", kRemedy);
  std::string text(input.sizeBytes(), '\0');
  input.read(0, std::as_writable_bytes(std::span(text)));
  try {
    return parseViews(text, file);
  } catch (const MalformedData& fault) {
    throw FileError(file, fault.what(), kRemedy);
  }
}

ViewsFile amendViews(const fs::path& file, const std::function<bool(ViewsFile&)>& change) {
  // A link to a shared file stays a link.
  std::error_code ignored;
  const fs::path target = fs::is_symlink(file, ignored) ? fs::weakly_canonical(file) : file;
  // What is no views file gets no lock beside it either.
  if (!fs::exists(lockFileOf(target), ignored)) static_cast<void>(readViews(target));
  const ViewsLock lock(target);
  ViewsFile views = readViews(target);
  if (!change(views)) return views;
  const std::string text = printViews(views);
  try {
    require(text.size() <= kMaxFileBytes, "it would be too large to read");
    views = parseViews(text, target);
  } catch (const MalformedData& fault) {
    throw FileError(target, fmt::format("it was left as it is, because {}", fault.what()),
                    "change that and save again");
  }
  // Whoever could read it still can, whatever this user's umask is.
  const fs::file_status before = fs::status(target, ignored);
  writeFileAtomically(target, text);
  if (fs::exists(before)) fs::permissions(target, before.permissions(), ignored);
  return views;
}

ViewsFile updateViews(const fs::path& file, const std::function<void(ViewsFile&)>& change) {
  return amendViews(file, [&](ViewsFile& views) {
    ViewsFile before = views;
    change(views);
    keepFormer(std::move(before), views);
    return true;
  });
}

}  // namespace gangway::inline formats
