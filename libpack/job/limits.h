#pragma once

#include <cstdint>
#include <functional>

namespace gangway {

/// What a job may use of the machine. Neither changes a store's bytes.
struct Limits {
  /// 0 means one for each core.
  int threads = 0;
  /// For the resident memory of the job and all that it starts. 0 means three quarters of the machine's.
  std::uint64_t memoryBytes = 0;
};

/// The least in which the program, and a reader or a thread that builds, have room.
constexpr std::uint64_t kLeastMemoryBytes = 128 << 20;

/// With no 0 left.
[[nodiscard]] Limits withDefaults(Limits limits);

/// Runs `build` in an arena of as many threads as the limits have room for.
void onBuilderThreads(const Limits& limits, const std::function<void()>& build);

}  // namespace gangway
