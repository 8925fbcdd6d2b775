#include "librender/gl/draw/device.h"

#include <stdexcept>

namespace gangway::render::gl {

GlContext& Device::context() {
  if (context_ == nullptr) context_ = (own_ = createHeadlessContext()).get();
  return *context_;
}

Screen& Device::screen() {
  static_cast<void>(context());
  return screen_ ? *screen_ : screen_.emplace(grid_, shading_, stereo_, findExact_);
}

bool Device::hasCard() {
  if (context_ == nullptr && !mayHaveCard()) return false;
  try {
    static_cast<void>(context());
  } catch (const std::runtime_error&) {
    return false;
  }
  return !isSoftwareDevice();
}

std::string Device::name() const { return context_ != nullptr ? glDeviceName() : "the processor, without OpenGL"; }

void Device::copyToWindow(const WindowImage* image, glm::ivec2 windowPixels, glm::ivec2 cornerPixels) {
  if (image == nullptr) return screen().copyToWindow(windowPixels, cornerPixels);
  if (image->pixels.empty()) return;
  if (!presenter_) presenter_.emplace();
  presenter_->load(*image);
  // In a window of odd width, two eyes leave a column over, which the first copy fills.
  const glm::ivec2 spare(stereo_ ? windowPixels.x % 2 : 0, 0);
  if (spare.x != 0) presenter_->copyToWindow(windowPixels - spare, cornerPixels + spare);
  presenter_->copyToWindow(windowPixels - spare, cornerPixels);
}

}  // namespace gangway::render::gl
