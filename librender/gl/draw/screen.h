#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "librender/gl/draw/display.h"

namespace gangway {

/// What the user looks at: one Display, or in stereo the left eye's and the right's side by side.
class Screen {
 public:
  /// `shading` must outlive it. With `eyeDistanceMetres` it is in stereo.
  Screen(const Grid& grid, const Shading& shading, std::optional<double> eyeDistanceMetres);

  /// The view to select, cull and draw, when `view` is to fill the screen.
  [[nodiscard]] View fit(View view) const;
  /// As Display::draw, for a view from `fit`. The triangles of both eyes count.
  std::uint64_t draw(const VisibleSet& set, const View& view);
  void drawFloor(glm::ivec2 sizePixels) { left_.drawFloor(sizePixels); }

  // As in Renderer.
  [[nodiscard]] ColourImage readColour() const;
  [[nodiscard]] DepthImage readDepth() const;
  [[nodiscard]] std::optional<glm::dvec3> pointAt(glm::ivec2 pixel) const;
  void copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const;

 private:
  Display left_;
  std::optional<Display> right_;
  double eyeDistanceMetres_;
  /// From the last frame's camera to its right eye.
  glm::dvec3 halfBase_{0};
};

}  // namespace gangway
