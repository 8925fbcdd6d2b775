#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "libbase/colour.h"
#include "librender/frame/lens.h"

namespace gangway::render::gl {

/// What a method adds to the picture of a visible set.
struct Layer {
  /// The set is drawn only within this.
  std::optional<Box> within;
  /// Paints after the opaque part of the set, through a lens that `within` does not clip. Returns the triangles.
  std::function<std::uint64_t(const Lens&)> paint;
  /// It shows the cut faces of sections by itself.
  bool hasCaps = false;
  /// Drawn as lines, in this order.
  std::vector<std::pair<Box, Colour>> outlines;
};

}  // namespace gangway::render::gl
