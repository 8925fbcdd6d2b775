#pragma once

#include <chrono>

namespace gangway {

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

}  // namespace gangway
