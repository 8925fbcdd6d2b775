#pragma once

#include <optional>

#include "librender/gl/objects.h"
#include "viewer/desktop/workspace/frame_loop.h"

namespace gangway::viewer::desktop {

/// A small picture of the bulk of the model from above, with north up. While the eye is in the model, it is cut at the
/// eye's height, as a floor plan is. Parts look as they do in the main picture, whose sections are left out. It has a
/// renderer of its own, so that it disturbs neither the levels nor the cache of that picture.
class Plan {
 public:
  /// The plan's share of a budget for geometry. 0 if the budget cannot spare any.
  [[nodiscard]] static std::uint64_t shareOf(std::uint64_t memoryBytes);

  /// `store` and `context` must outlive it.
  Plan(const Store& store, render::gl::GlContext& context, std::uint64_t memoryBytes);

  /// Takes one step toward the plan for `main`, with a longer side of `sidePixels`. True if the texture has changed.
  bool advance(const render::View& main, int sidePixels, double nowSeconds);
  /// When `advance` will have more to do. Empty once the plan is finished.
  [[nodiscard]] std::optional<double> dueSeconds(const render::View& main) const;

  /// What the texture shows. Empty until there is one.
  [[nodiscard]] const std::optional<render::FrameReport>& shown() const { return frames_.shown(); }
  /// Its bottom row is first.
  [[nodiscard]] unsigned texture() const { return texture_.name(); }

 private:
  [[nodiscard]] std::optional<double> cutFor(const Camera& camera) const;
  [[nodiscard]] bool suits(const render::View& main) const;

  const Store& store_;
  render::Renderer renderer_;
  FrameLoop frames_;
  std::optional<double> cutMetres_;
  std::uint64_t looksId_ = 0;
  std::shared_ptr<const query::Review> review_;
  render::gl::GlTexture texture_;
};

}  // namespace gangway::viewer::desktop
