#include "libpack/job/work/limits.h"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <algorithm>

#include "libpack/job/work/memory_use.h"

namespace gangway::packing {

Limits withDefaults(Limits limits) {
  if (limits.threads == 0) limits.threads = tbb::info::default_concurrency();
  if (limits.memoryBytes == 0) limits.memoryBytes = machineMemoryBytes() / 4 * 3;
  return limits;
}

void onBuilderThreads(const Limits& limits, const std::function<void()>& build) {
  // A thread holds one region's objects, and a few nodes for each level of the tree.
  constexpr std::uint64_t kThreadBytes = 48 << 20;
  const std::uint64_t fitting = std::max<std::uint64_t>(limits.memoryBytes / kThreadBytes, 2) - 1;
  const auto threads = static_cast<int>(std::min<std::uint64_t>(limits.threads, fitting));
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(build);
}

std::optional<std::string> checkOwnPeak(const Limits& limits) {
  const std::uint64_t peakBytes = ownPeakMemoryBytes();
  if (peakBytes <= limits.memoryBytes) return std::nullopt;
  return fmt::format("the job could not keep to --memory {}M, and took {} MiB; give at least that",
                     limits.memoryBytes >> 20, (peakBytes >> 20) + 1);
}

}  // namespace gangway::packing
