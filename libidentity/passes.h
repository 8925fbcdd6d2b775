#pragma once

#include "libidentity/digest.h"

namespace gangway::identity {

/// One kind of evidence that two parts of different exports are the same part.
struct Pass {
  /// What they must have exactly alike.
  enum Key : std::uint8_t { kId = 1, kPath = 2, kLabels = 4, kTriangles = 8, kPlacement = 16 };

  enum class Test : std::uint8_t {
    kIdentified,
    /// Each is the only part of its name.
    kOnlyOne,
    kSameGeometry,
    kSameBounds,
    /// It has the same shape, and its box touches the old one.
    kNudged,
    kSameShape,
    kTouching
  };

  unsigned key;
  Test test;

  /// Hashes the fields of `key`.
  [[nodiscard]] std::uint64_t keyOf(const Digest& part) const;
};

/// From the surest evidence to the weakest. `diff` and saved references both go by it.
inline constexpr std::array kPasses{
    Pass{Pass::kId, Pass::Test::kIdentified},
    Pass{Pass::kPath, Pass::Test::kOnlyOne},
    // Namesakes that are where they were: exactly, and then but for rounding.
    Pass{Pass::kPath | Pass::kLabels | Pass::kPlacement, Pass::Test::kSameGeometry},
    Pass{Pass::kPath | Pass::kLabels | Pass::kTriangles, Pass::Test::kSameGeometry},
    Pass{Pass::kPath | Pass::kTriangles, Pass::Test::kSameGeometry},
    Pass{Pass::kPath, Pass::Test::kSameBounds},
    // Parts that were renamed, and then namesakes that were moved or reshaped.
    Pass{Pass::kLabels | Pass::kTriangles, Pass::Test::kSameGeometry},
    // Those that went a short way come first: a window that lacks a part's own match would give it a distant one.
    Pass{Pass::kPath | Pass::kLabels | Pass::kTriangles, Pass::Test::kNudged},
    Pass{Pass::kPath | Pass::kLabels | Pass::kTriangles, Pass::Test::kSameShape},
    Pass{Pass::kTriangles, Pass::Test::kSameGeometry},
    Pass{Pass::kPath | Pass::kTriangles, Pass::Test::kSameShape},
    Pass{Pass::kPath | Pass::kLabels, Pass::Test::kTouching},
    Pass{Pass::kPath, Pass::Test::kTouching},
};

/// Of two parts with the same key. For kOnlyOne, the caller counts the namesakes.
[[nodiscard]] bool accepts(Pass::Test test, const Comparison& comparison, const Digest& a, const Digest& b);

}  // namespace gangway::identity
