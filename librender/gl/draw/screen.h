#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "librender/frame/culled_back_end.h"
#include "librender/gl/draw/display.h"
#include "librender/gl/draw/item_buffer.h"

namespace gangway::render::gl {

/// What the user looks at: one Display, or in stereo the left eye's and the right's side by side.
class Screen final : public SetPainter {
 public:
  /// `shading` must outlive it. With `findExact`, it finds each frame's exact visibility, which takes longer than the
  /// frame.
  Screen(const Grid& grid, const Shading& shading, bool stereo, bool findExact);

  /// The triangles of both eyes count.
  void show(const VisibleSet& set, Frame& frame, const Layer& layer);
  void show(const VisibleSet& set, Frame& frame) override { show(set, frame, {}); }
  void drawFloor(glm::ivec2 sizePixels) { left_.drawFloor(sizePixels); }

  [[nodiscard]] ColourImage readColour() const override;
  [[nodiscard]] DepthImage readDepth() const override;
  [[nodiscard]] std::optional<glm::dvec3> pointAt(glm::ivec2 pixel) const override;
  /// As in Renderer.
  void copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const;

 private:
  std::uint64_t draw(const VisibleSet& set, const View& view, const Layer& layer);

  Display left_;
  std::optional<Display> right_;
  std::optional<ItemBuffer> items_;
};

}  // namespace gangway::render::gl
