#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gangway::inline formats {
class Store;
}

namespace gangway::query {

struct VerifyReport {
  std::uint64_t chunks = 0;
  std::uint64_t nodes = 0;
  std::uint64_t parts = 0;
  /// The points whose distance was measured.
  std::uint64_t samples = 0;
  /// A message for each fault, in order. The store is sound if there is none.
  std::vector<std::string> faults;
};

enum class VerifyDepth {
  /// Every byte is read and checked, and all that it encodes is decoded and must agree.
  kBytes,
  /// Every level is also sampled against the leaves below it, in both directions, and pictures of the coarse levels
  /// are compared with the source's.
  kErrorBounds,
};

/// Works on the current oneTBB arena, and holds one path of the hierarchy for each thread.
[[nodiscard]] VerifyReport verify(const Store& store, VerifyDepth depth);

}  // namespace gangway::query
