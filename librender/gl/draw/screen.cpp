#include "librender/gl/draw/screen.h"

#include "libbase/stopwatch.h"
#include "librender/frame/eyes.h"

namespace gangway::render::gl {
namespace {

template <class Pixel>
Image<Pixel> sideBySide(const Image<Pixel>& left, const Image<Pixel>& right) {
  Image<Pixel> both{{left.size.x + right.size.x, left.size.y}};
  both.pixels.reserve(left.pixels.size() + right.pixels.size());
  for (int y = 0; y < left.size.y; ++y) {
    for (const Image<Pixel>* eye : {&left, &right})
      both.pixels.insert(both.pixels.end(), &eye->at(0, y), &eye->at(0, y) + eye->size.x);
  }
  return both;
}

DepthImage depthOf(const Display& display) {
  return display.canvas().readDepth({{0, 0}, display.canvas().sizePixels() - 1});
}

}  // namespace

Screen::Screen(const Grid& grid, const Shading& shading, bool stereo, bool findExact) : left_(grid, shading) {
  if (stereo) right_.emplace(grid, shading);
  if (findExact) items_.emplace();
}

void Screen::show(const VisibleSet& set, Frame& frame, const Layer& layer) {
  Stopwatch watch;
  frame.triangles = draw(set, frame.drawn, layer);
  frame.objects = set.objects;
  frame.drawMs = watch.lapMs();
  if (!items_) return;
  for (const VisibleSet& eye : divided(set)) {
    const ExactVisibility own = items_->measure(eye);
    frame.visibility = frame.visibility && eye.cut->view.eye == Eye::kRight ? *frame.visibility + own : own;
  }
  frame.visibilityMs = watch.lapMs();
}

std::uint64_t Screen::draw(const VisibleSet& set, const View& view, const Layer& layer) {
  if (!right_) return left_.draw(set, view, layer);
  View own = view;
  own.eye = Eye::kLeft;
  const std::uint64_t triangles = left_.draw(set.eyes.empty() ? set : set.eyes[0], own, layer);
  own.eye = Eye::kRight;
  return triangles + right_->draw(set.eyes.empty() ? set : set.eyes[1], own, layer);
}

ColourImage Screen::readColour() const {
  return right_ ? sideBySide(left_.picture().readColour(), right_->picture().readColour())
                : left_.picture().readColour();
}

DepthImage Screen::readDepth() const { return right_ ? sideBySide(depthOf(left_), depthOf(*right_)) : depthOf(left_); }

std::optional<glm::dvec3> Screen::pointAt(glm::ivec2 pixel) const {
  const glm::ivec2 onRight = pixel - glm::ivec2(left_.canvas().sizePixels().x, 0);
  return right_ && onRight.x >= 0 ? right_->pointAt(onRight) : left_.pointAt(pixel);
}

void Screen::copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const {
  if (!right_) return left_.picture().copyToWindow(windowPixels, cornerPixels);
  const glm::ivec2 half(windowPixels.x / 2, windowPixels.y);
  // In a window of odd width, the first copy fills the last column.
  if (windowPixels.x % 2 != 0) right_->picture().copyToWindow(half, cornerPixels + glm::ivec2(half.x + 1, 0));
  left_.picture().copyToWindow(half, cornerPixels);
  right_->picture().copyToWindow(half, cornerPixels + glm::ivec2(half.x, 0));
}

}  // namespace gangway::render::gl
