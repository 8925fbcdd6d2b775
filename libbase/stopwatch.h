#pragma once

#include <chrono>

namespace gangway::inline base {

[[nodiscard]] inline double msBetween(std::chrono::steady_clock::time_point from,
                                      std::chrono::steady_clock::time_point to) {
  return std::chrono::duration<double, std::milli>(to - from).count();
}

class Stopwatch {
 public:
  /// The time since it was made, or last asked.
  double lapMs() {
    const auto now = std::chrono::steady_clock::now();
    const double ms = msBetween(start_, now);
    start_ = now;
    return ms;
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A clock that can be told afterwards to have stood still, as a benchmark's does while it saves a picture.
class PausableClock {
 public:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Clock::time_point now() const { return Clock::now() - leftOut_; }
  void leaveOut(Clock::duration time) { leftOut_ += time; }
  [[nodiscard]] bool hasStoodStill() const { return leftOut_.count() != 0; }

 private:
  Clock::duration leftOut_{};
};

}  // namespace gangway::inline base
