#pragma once

#include <chrono>
#include <vector>

namespace gangway::bench {

/// Times a walk as `gangway bench` does. Make it as the program starts, since the first frame includes loading.
class FrameTimes {
 public:
  void frameFinished();
  /// Prints one line of JSON, whose `frame_ms` lists the time that each frame took.
  void print() const;

 private:
  std::chrono::steady_clock::time_point latest_ = std::chrono::steady_clock::now();
  std::vector<double> intervalsMs_;
};

}  // namespace gangway::bench
