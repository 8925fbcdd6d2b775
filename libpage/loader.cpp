#include "libpage/loader.h"

#include <ctime>

namespace gangway {
namespace {

/// Of all the machine's processor time.
constexpr double kBackgroundShare = 1.0 / 8;

unsigned cores() {
  static const unsigned kCores = std::max(std::thread::hardware_concurrency(), 1U);
  return kCores;
}

}  // namespace

LoaderThreads LoaderThreads::forThisMachine() {
  // Even on one core, a second reader keeps a slow disk busy.
  const unsigned urgent = std::clamp(cores() / 2, 2U, 8U);
  return {urgent, urgent / 2};
}

std::chrono::nanoseconds LoaderThreads::restAfter(std::chrono::nanoseconds work) const {
  const double busyShare = std::min(kBackgroundShare * cores() / background, 1.0);
  return std::chrono::duration_cast<std::chrono::nanoseconds>(work * (1 / busyShare - 1));
}

std::chrono::nanoseconds threadTime() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace gangway
