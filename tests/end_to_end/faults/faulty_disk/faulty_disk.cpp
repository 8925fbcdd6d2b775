// Preloaded into gangway, this does to the file ./model.gway what FAULTY_DISK says, from its FAULTY_DISK_READ'th read:
//
//   slow     each read waits, and is then interrupted or gives only some of its bytes
//   fail     each read fails
//   glitch   each read fails for a moment, and then all is well
//   patchy   one read in five fails
//   away     each read fails for as long as the file ./away exists
//   stale    the file as it is open then is stale for good, as on NFS, but it can be opened again
//   swap     the same, and ./other.gway is renamed over it
//   delete   the file is deleted
//   replace  ./other.gway is renamed over it
//   empty    it is cut to nothing where it is, as `cp` does before it writes

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

constexpr const char* kStore = "model.gway";
constexpr useconds_t kDelayMicroseconds = 500;
constexpr std::chrono::milliseconds kGlitch{100};
/// An open file is marked as stale by its position, which reading by offset neither uses nor moves.
constexpr off_t kStalePosition = 0x57A1E;

bool isStore(int descriptor) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor, &opened) == 0 && ::stat(kStore, &named) == 0 && opened.st_dev == named.st_dev &&
         opened.st_ino == named.st_ino;
}

void succeed(int result) {
  if (result != 0) std::abort();
}

bool inGlitch() {
  static const auto kStart = std::chrono::steady_clock::now();
  return std::chrono::steady_clock::now() < kStart + kGlitch;
}

/// The error that the store gives for this read, or 0.
int errorOf(std::string_view fault, int read) {
  if (fault == "slow") return read % 3 == 0 ? EINTR : 0;
  const bool fails = fault == "fail" || (fault == "glitch" && inGlitch()) || (fault == "patchy" && read % 5 == 0) ||
                     (fault == "away" && ::access("away", F_OK) == 0);
  return fails ? EIO : 0;
}

}  // namespace

extern "C" ssize_t pread(int descriptor, void* bytes, std::size_t sizeBytes, off_t offsetBytes) {
  static const auto kRealRead = reinterpret_cast<decltype(&pread)>(::dlsym(RTLD_NEXT, "pread"));
  static const std::string_view kFault = std::getenv("FAULTY_DISK");
  static const int kFirstRead = std::atoi(std::getenv("FAULTY_DISK_READ"));
  static std::atomic<int> reads = 0;

  const int read = isStore(descriptor) ? ++reads : 0;
  if (read == kFirstRead && kFault == "delete") succeed(::unlink(kStore));
  if (read == kFirstRead && (kFault == "replace" || kFault == "swap")) succeed(std::rename("other.gway", kStore));
  if (read == kFirstRead && kFault == "empty") succeed(::truncate(kStore, 0));
  if (read >= kFirstRead && kFault == "slow") {
    ::usleep(kDelayMicroseconds);
    sizeBytes = std::min(sizeBytes, sizeBytes / 2 + 200);
  }
  if (read == kFirstRead && (kFault == "stale" || kFault == "swap")) ::lseek(descriptor, kStalePosition, SEEK_SET);
  const bool stale = ::lseek(descriptor, 0, SEEK_CUR) == kStalePosition;
  if (const int error = stale ? ESTALE : read >= kFirstRead ? errorOf(kFault, read) : 0; error != 0) {
    errno = error;
    return -1;
  }
  return kRealRead(descriptor, bytes, sizeBytes, offsetBytes);
}
