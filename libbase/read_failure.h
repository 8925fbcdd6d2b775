#pragma once

#include <chrono>
#include <functional>

#include "libbase/file_error.h"

namespace gangway::inline base {

/// The disk or the network did not give the bytes. That says nothing of the bytes, and another try may get them.
struct ReadFailure : FileError {
  using FileError::FileError;
};

/// A run of failed tries, and how long to go on with it.
class Backoff {
 public:
  using Clock = std::chrono::steady_clock;

  /// Long enough for a share to reconnect, and short enough that nobody takes the wait for a hang.
  static constexpr std::chrono::seconds kPatience{5};
  /// One try can outlast the patience, as on a mount that waits for its server.
  static constexpr int kLeastTries = 3;

  void noteFailure();
  [[nodiscard]] int failures() const { return failures_; }
  /// The pauses double from a few milliseconds to a fifth of a second.
  [[nodiscard]] Clock::time_point nextTry() const;
  /// Whether to stop waiting, if the trouble began at `since`.
  [[nodiscard]] bool exhausted(Clock::time_point since) const;

 private:
  int failures_ = 0;
  Clock::time_point lastFailure_;
};

/// Calls `read` again while it throws ReadFailure, and lets that through once the Backoff is exhausted. A thread that
/// has only just given up tries once, so a job that goes on to its next chunk does not wait anew for each.
void readPatiently(const std::function<void()>& read);

/// Calls `read`, within which `readPatiently` tries only once. It is for a caller that tries again by itself.
void readOnce(const std::function<void()>& read);

}  // namespace gangway::inline base
