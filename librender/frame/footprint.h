#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>

namespace gangway::render::inline frame {

/// Of geometry that is paged in.
struct Footprint {
  std::uint64_t bytes = 0;
  std::uint64_t peakBytes = 0;
  /// As Pager::damage.
  std::set<std::string> damage;
  /// As PlanOutcome's.
  std::optional<std::string> readFailure;
};

}  // namespace gangway::render::inline frame
