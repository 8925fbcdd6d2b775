#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/wire/reference_result.h"
#include "librender/frame/view.h"

namespace gangway::render::inline methods::reference {

/// A camera of a reference pipe, and what it saw.
struct Reference {
  View view;
  ReferenceResult result;
};

/// The references that were made together, for one frame of the display.
struct ReferenceBatch {
  /// That frame, in a count of those in motion. It is the batch's timestamp.
  std::uint64_t frame = 0;
  /// On the scheduler's clock.
  std::chrono::steady_clock::time_point asked;
  /// One, or a fan of them.
  std::vector<Reference> references;
  /// With pictures only: wider and coarser, to fill in behind the others.
  std::optional<Reference> wide;
  /// See ReferenceOptions.
  bool projective = false;

  [[nodiscard]] bool starved() const {
    return std::ranges::any_of(references, [](const Reference& each) { return each.result.starved; });
  }
  /// The longest that a pipe took for its share.
  [[nodiscard]] double ms() const {
    double longest = references[0].result.ms + (wide ? wide->result.ms : 0);
    for (const Reference& each : references) longest = std::max(longest, each.result.ms);
    return longest;
  }
  [[nodiscard]] bool hasPictures() const { return wide.has_value(); }
};

}  // namespace gangway::render::inline methods::reference
