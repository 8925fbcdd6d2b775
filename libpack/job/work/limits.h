#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace gangway::packing {

/// What a job may use of the machine. Neither changes a store's bytes.
struct Limits {
  /// 0 means one for each core.
  int threads = 0;
  /// For the resident memory of the job and all that it starts. 0 means three quarters of the machine's.
  std::uint64_t memoryBytes = 0;
};

/// Less than this does not hold the program itself.
constexpr std::uint64_t kLeastMemoryBytes = 16 << 20;

/// With no 0 left.
[[nodiscard]] Limits withDefaults(Limits limits);

/// Runs `build` in an arena of as many threads as the limits have room for.
void onBuilderThreads(const Limits& limits, const std::function<void()>& build);

/// A warning, if this process has at any time held more than the limits allow.
[[nodiscard]] std::optional<std::string> checkOwnPeak(const Limits& limits);

}  // namespace gangway::packing
