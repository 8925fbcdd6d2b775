#include "libbase/read_failure.h"

#include <algorithm>
#include <optional>
#include <thread>
#include <utility>

namespace gangway::inline base {
namespace {

constexpr std::chrono::milliseconds kFirstPause{5};
constexpr std::chrono::milliseconds kLongestPause{200};
/// A read that fails this soon after its thread gave one up, with no success between, is part of the same trouble.
constexpr std::chrono::seconds kSameTrouble{1};

thread_local bool callerRetries = false;
thread_local std::optional<Backoff::Clock::time_point> gaveUp;

}  // namespace

void Backoff::noteFailure() {
  ++failures_;
  lastFailure_ = Clock::now();
}

Backoff::Clock::time_point Backoff::nextTry() const {
  return lastFailure_ + std::min(kFirstPause * (1 << std::clamp(failures_ - 1, 0, 10)), kLongestPause);
}

bool Backoff::exhausted(Clock::time_point since) const {
  return failures_ >= kLeastTries && lastFailure_ - since >= kPatience;
}

void readPatiently(const std::function<void()>& read) {
  if (callerRetries) return read();
  const bool hopeless = gaveUp && Backoff::Clock::now() - *gaveUp < kSameTrouble;
  std::optional<Backoff::Clock::time_point> since;
  for (Backoff backoff;; std::this_thread::sleep_until(backoff.nextTry())) {
    try {
      readOnce(read);
      return gaveUp.reset();
    } catch (const ReadFailure&) {
      if (!since) since = Backoff::Clock::now();
      backoff.noteFailure();
      if (!hopeless && !backoff.exhausted(*since)) continue;
      gaveUp = Backoff::Clock::now();
      throw;
    }
  }
}

void readOnce(const std::function<void()>& read) {
  const bool before = std::exchange(callerRetries, true);
  try {
    read();
  } catch (...) {
    callerRetries = before;
    throw;
  }
  callerRetries = before;
}

}  // namespace gangway::inline base
