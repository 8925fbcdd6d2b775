#pragma once

#include <cstdint>
#include <string>

#include "libbase/bytes.h"

namespace gangway::inline base {

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014), for inner loops. It is one to one.
[[nodiscard]] constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
  value = (value ^ value >> 27) * 0x94D049BB133111EB;
  return value ^ value >> 31;
}

/// Adds `value`, which has no padding, to the running hash `seed`.
template <class Value>
[[nodiscard]] std::uint64_t hashOnto(std::uint64_t seed, const Value& value) {
  static_assert(std::is_trivially_copyable_v<Value>);
  return hashOf(std::as_bytes(std::span(&value, 1)), seed);
}

}  // namespace gangway::inline base
