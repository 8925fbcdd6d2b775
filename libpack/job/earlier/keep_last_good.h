#pragma once

#include <cstdint>

namespace gangway::packing {

/// Which last good copies take the place of sources that have failed.
enum class KeepLastGood : std::uint8_t {
  kNothing,
  /// Those that the store being replaced holds.
  kFromStore,
  /// Those, and any that only the work folder holds.
  kFromWorkToo,
};

}  // namespace gangway::packing
