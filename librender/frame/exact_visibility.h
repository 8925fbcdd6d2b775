#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

namespace gangway::render::inline frame {

/// What a perfect method of culling would have drawn of a frame, at the same levels of detail.
struct ExactVisibility {
  /// Those that are nearest at some pixel: among the opaque ones, or among the transparent ones in front of those.
  std::uint64_t triangles = 0;
  std::uint64_t objects = 0;
  /// The visible triangles that the frame left out. Unknown if its set brought triangles of its own, as `cpu`'s does.
  std::optional<std::uint64_t> missedTriangles;

  /// Of two eyes. Triangles count for each, as they are drawn for each, and the eyes share most of their objects.
  [[nodiscard]] ExactVisibility operator+(const ExactVisibility& other) const {
    ExactVisibility both{triangles + other.triangles, std::max(objects, other.objects)};
    if (missedTriangles && other.missedTriangles) both.missedTriangles = *missedTriangles + *other.missedTriangles;
    return both;
  }
};

}  // namespace gangway::render::inline frame
