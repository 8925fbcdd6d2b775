#include "librender/gl/draw/device.h"

#include <algorithm>
#include <stdexcept>

namespace gangway::render::gl {

GlContext& Device::context() {
  if (context_ == nullptr) {
    context_ = (own_ = createHeadlessContext(choice_)).get();
    software_ = isSoftwareDevice();
  }
  return *context_;
}

Screen& Device::screen() {
  static_cast<void>(context());
  return screen_ ? *screen_ : screen_.emplace(grid_, shading_, stereo_, findExact_);
}

bool Device::hasCard() {
  if (choice_.none || (context_ == nullptr && !mayHaveCard(choice_))) return false;
  try {
    static_cast<void>(context());
  } catch (const std::runtime_error&) {
    if (choice_.index) throw;
    return false;
  }
  return !software_;
}

bool Device::coversAsWeDo() {
  static_cast<void>(context());
  GLint subpixelBits = 0;
  glGetIntegerv(GL_SUBPIXEL_BITS, &subpixelBits);
  // Each side of this square passes through two pixels' centres. Ours gives it the bottom left one alone.
  const ScreenMesh square{{{{-0.5F, -0.5F, 1}}, {{0.5F, -0.5F, 1}}, {{0.5F, 0.5F, 1}}, {{-0.5F, 0.5F, 1}}},
                          {0, 1, 2, 0, 2, 3},
                          {{{{0, 0}, {1, 1}}, 6}}};
  const Lens lens({.sizePixels = {2, 2}}, grid_);
  Canvas canvas(Canvas::Channels::kColourAndDepth);
  canvas.begin(lens.sizePixels);
  ScreenPainter().paint(square, lens, lens, false);
  const std::vector<float> depths = canvas.readDepth({{0, 0}, {1, 1}}).pixels;
  return subpixelBits == 8 && depths[0] != 0 && std::ranges::count(depths, 0.0F) == 3;
}

std::string Device::name() const { return context_ != nullptr ? glDeviceName() : "the processor, without OpenGL"; }

void Device::copyToWindow(const WindowImage* image, glm::ivec2 windowPixels, glm::ivec2 cornerPixels) {
  const auto copy = [&](const auto& picture) {
    // In a window of odd width, two eyes leave a column over, which the first copy fills.
    const int spare = stereo_ ? windowPixels.x % 2 : 0;
    for (int shift = spare; shift >= 0; --shift)
      picture.copyToWindow({windowPixels.x - spare, windowPixels.y}, {cornerPixels.x + shift, cornerPixels.y});
  };
  if (image == nullptr) return copy(screen());
  if (image->pixels.empty()) return;
  Presenter& presenter = presenter_ ? *presenter_ : presenter_.emplace();
  presenter.load(*image);
  copy(presenter);
}

}  // namespace gangway::render::gl
