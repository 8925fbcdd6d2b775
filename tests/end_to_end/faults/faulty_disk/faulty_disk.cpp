// Preloaded into gangway, this does to the file ./model.gway what FAULTY_DISK says, from its FAULTY_DISK_READ'th read:
//
//   slow     each read waits, and is then interrupted or gives only some of its bytes
//   fail     each read fails
//   delete   the file is deleted
//   replace  ./other.gway is renamed over it
//   empty    it is cut to nothing where it is, as `cp` does before it writes

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

constexpr const char* kStore = "model.gway";
constexpr useconds_t kDelayMicroseconds = 500;

bool isStore(int descriptor) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor, &opened) == 0 && ::stat(kStore, &named) == 0 && opened.st_dev == named.st_dev &&
         opened.st_ino == named.st_ino;
}

void succeed(int result) {
  if (result != 0) std::abort();
}

}  // namespace

extern "C" ssize_t pread(int descriptor, void* bytes, std::size_t sizeBytes, off_t offsetBytes) {
  static const auto kRealRead = reinterpret_cast<decltype(&pread)>(::dlsym(RTLD_NEXT, "pread"));
  static const std::string_view kFault = std::getenv("FAULTY_DISK");
  static const int kFirstRead = std::atoi(std::getenv("FAULTY_DISK_READ"));
  static std::atomic<int> reads = 0;

  const int read = isStore(descriptor) ? ++reads : 0;
  if (read == kFirstRead && kFault == "delete") succeed(::unlink(kStore));
  if (read == kFirstRead && kFault == "replace") succeed(std::rename("other.gway", kStore));
  if (read == kFirstRead && kFault == "empty") succeed(::truncate(kStore, 0));
  if (read >= kFirstRead && kFault == "slow") {
    ::usleep(kDelayMicroseconds);
    sizeBytes = std::min(sizeBytes, sizeBytes / 2 + 200);
  }
  if (read >= kFirstRead && (kFault == "fail" || (kFault == "slow" && read % 3 == 0))) {
    errno = kFault == "fail" ? EIO : EINTR;
    return -1;
  }
  return kRealRead(descriptor, bytes, sizeBytes, offsetBytes);
}
