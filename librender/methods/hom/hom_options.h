#pragma once

#include <cstdint>

namespace gangway::render::inline methods::hom {

/// The options of `hom`.
struct HomOptions {
  /// A region of the picture that occluders cover by this share hides what is behind it. Below 1 that is approximate,
  /// and holds only while the view changes.
  float opacity = 1;
  /// The most that are drawn into the map.
  std::uint32_t occluderTriangles = 50000;
  /// Inside a cell, occlusion is tested only if more than this many are in view.
  std::uint32_t aboveTriangles = 100000;

  bool operator==(const HomOptions&) const = default;
};

}  // namespace gangway::render::inline methods::hom
