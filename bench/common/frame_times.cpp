#include "bench/common/frame_times.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace gangway::bench {

void FrameTimes::frameFinished() {
  const auto before = std::exchange(latest_, std::chrono::steady_clock::now());
  intervalsMs_.push_back(std::chrono::duration<double, std::milli>(latest_ - before).count());
}

void FrameTimes::print() const { fmt::print("{{\"frame_ms\": [{:.3f}]}}\n", fmt::join(intervalsMs_, ", ")); }

}  // namespace gangway::bench
