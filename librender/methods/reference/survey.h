#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/wire/sighting.h"
#include "librender/frame/view.h"

namespace gangway {

/// A camera of a reference pipe, and what it saw.
struct Reference {
  View view;
  Sighting sighting;
};

/// The references that were made together, for one frame of the display.
struct Survey {
  /// That frame, in a count of those in motion. It is the survey's timestamp.
  std::uint64_t frame = 0;
  /// On the surveyor's clock.
  std::chrono::steady_clock::time_point asked;
  /// One, or a fan of them.
  std::vector<Reference> references;
  /// With pictures only: wider and coarser, to fill in behind the others.
  std::optional<Reference> wide;
  /// See ReferenceOptions.
  bool projective = false;

  [[nodiscard]] bool starved() const {
    return std::ranges::any_of(references, [](const Reference& each) { return each.sighting.starved; });
  }
  /// The longest that a pipe took for its share.
  [[nodiscard]] double ms() const {
    double longest = references[0].sighting.ms + (wide ? wide->sighting.ms : 0);
    for (const Reference& each : references) longest = std::max(longest, each.sighting.ms);
    return longest;
  }
  [[nodiscard]] bool hasPictures() const { return wide.has_value(); }
};

}  // namespace gangway
