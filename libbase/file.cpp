#include "libbase/file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

#include "libbase/read_failure.h"

namespace gangway::inline base {
namespace {

constexpr mode_t kReadWriteForAll = 0666;

std::string remedyFor(int error) {
  switch (error) {
    case ENOENT:
    case ENOTDIR:
      return "check the path";
    case EISDIR:
      return "name a file";
    case EACCES:
    case EPERM:
    case EROFS:
      return "check the permissions, or use another folder";
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "free some space, or use another disk";
    default:
      return "check the disk, then try again";
  }
}

template <class Error = FileError>
[[noreturn]] void fail(const std::filesystem::path& path, std::string_view action, int error = errno) {
  throw Error(path, fmt::format("cannot {} it ({})", action, std::generic_category().message(error)), remedyFor(error));
}

/// Of the errors in opening a file, those that come and go with a disk, a server or the way to it.
bool mayPass(int error) {
  constexpr std::array kPassing{EIO,      ESTALE,     ETIMEDOUT,    EAGAIN,       EINTR,    EREMOTEIO,  EHOSTDOWN,
                                ENETDOWN, ECONNRESET, ECONNABORTED, EHOSTUNREACH, ENOTCONN, ENETUNREACH};
  return std::ranges::find(kPassing, error) != kPassing.end();
}

std::filesystem::path folderOf(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace

File File::openToRead(const std::filesystem::path& path) {
  File file(path, -1);
  struct stat status {};
  readPatiently([&] {
    file = {path, -1};
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    file.descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file.descriptor_ >= 0 && ::fstat(file.descriptor_, &status) == 0) return;
    if (mayPass(errno)) fail<ReadFailure>(path, "open");
    fail(path, "open");
  });
  if (S_ISDIR(status.st_mode)) fail(path, "open", EISDIR);
  if (!S_ISREG(status.st_mode)) throw FileError(path, "it is a pipe or a device", "save its contents to a file");
  return file;
}

File File::create(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, kReadWriteForAll);
  if (descriptor < 0) fail<MachineError>(path, "create");
  return {path, descriptor};
}

File File::createUnnamed(const std::filesystem::path& path) {
  File file = create(path);
  ::unlink(path.c_str());
  return file;
}

File::File(File&& other) noexcept : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t File::sizeBytes() const {
  struct stat status {};
  readPatiently([&] {
    if (::fstat(descriptor_, &status) != 0) fail<ReadFailure>(path_, "read");
  });
  return static_cast<std::uint64_t>(status.st_size);
}

void File::read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    ssize_t count = 0;
    readPatiently([&] {
      do {
        count = ::pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offsetBytes));
      } while (count < 0 && errno == EINTR);
      if (count < 0) fail<ReadFailure>(path_, "read");
    });
    if (count == 0) throw ReadFailure(path_, fmt::format("it ends before byte {}", offsetBytes), "copy it again");
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offsetBytes += static_cast<std::uint64_t>(count);
  }
}

std::vector<std::byte> File::read(std::uint64_t offsetBytes, std::size_t sizeBytes) const {
  std::vector<std::byte> bytes(sizeBytes);
  read(offsetBytes, bytes);
  return bytes;
}

void File::write(std::uint64_t offsetBytes, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offsetBytes));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail<MachineError>(path_, "write");
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offsetBytes += static_cast<std::uint64_t>(count);
  }
}

File File::duplicate() const {
  const int descriptor = ::fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (descriptor < 0) fail<MachineError>(path_, "open");
  return {path_, descriptor};
}

AtomicFile::AtomicFile(const std::filesystem::path& path)
    : file_(path, -1), draft_(folderOf(path) / fmt::format(".gangway-{}-{:08x}", ::getpid(), std::random_device{}())) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  if (std::filesystem::is_directory(status)) fail<MachineError>(path, "write", EISDIR);
  if (std::filesystem::is_other(status)) throw FileError(path, "it is a pipe or a device", "name an ordinary file");
  // A file with no name vanishes even when the process is killed. Not every file system has them.
  if (::access("/proc/self/fd", X_OK) == 0) {
    file_.descriptor_ = ::open(folderOf(path).c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, kReadWriteForAll);
  }
  if (file_.descriptor_ >= 0) return;
  file_.descriptor_ = ::open(draft_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, kReadWriteForAll);
  if (file_.descriptor_ < 0) fail<MachineError>(path, "create");
  draftHasName_ = true;
}

AtomicFile::~AtomicFile() {
  if (draftHasName_) ::unlink(draft_.c_str());
}

void AtomicFile::publish() {
  if (::fsync(file_.descriptor_) != 0) fail<MachineError>(file_.path_, "write");
  if (!draftHasName_) {
    const std::string self = fmt::format("/proc/self/fd/{}", file_.descriptor_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail<MachineError>(file_.path_, "create");
    draftHasName_ = true;
  }
  if (::rename(draft_.c_str(), file_.path_.c_str()) != 0) fail<MachineError>(file_.path_, "replace");
  draftHasName_ = false;
  const File folder(folderOf(file_.path_), ::open(folderOf(file_.path_).c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.descriptor_ >= 0) ::fsync(folder.descriptor_);
}

void writeFileAtomically(const std::filesystem::path& path, std::string_view contents) {
  AtomicFile output(path);
  output.file().write(0, std::as_bytes(std::span(contents)));
  output.publish();
}

}  // namespace gangway::inline base
