#pragma once

#include <memory>
#include <optional>

#include "librender/gl/context.h"
#include "librender/gl/draw/presenter.h"
#include "librender/gl/draw/screen.h"

namespace gangway::render::gl {

/// A GL context and the screen in it. Neither is made until it is needed, so a frame that needs no GL loads no driver.
class Device {
 public:
  /// `context` is current, or null for a headless one on the device of `choice`. It and `shading` must outlive this.
  /// The rest is for Screen.
  Device(GlContext* context, const DeviceChoice& choice, const Grid& grid, const Shading& shading, bool stereo,
         bool findExact)
      : context_(context), choice_(choice), grid_(grid), shading_(shading), stereo_(stereo), findExact_(findExact) {}

  /// Both throw as createHeadlessContext does.
  [[nodiscard]] GlContext& context();
  [[nodiscard]] Screen& screen();

  /// False if GL would draw with the processor, or not at all.
  [[nodiscard]] bool hasCard();
  /// It snaps vertices and settles ties as our own rasteriser does, so it can be given only the triangles that own a
  /// pixel there. Throws as `context` does.
  [[nodiscard]] bool coversAsWeDo();
  /// Whether it has a context, and that is the processor's.
  [[nodiscard]] bool drawsInSoftware() const { return software_; }
  [[nodiscard]] std::string name() const;
  /// Copies `image` as Renderer::copyToWindow does, or the screen's picture if it is null.
  void copyToWindow(const WindowImage* image, glm::ivec2 windowPixels, glm::ivec2 cornerPixels);

 private:
  std::unique_ptr<GlContext> own_;
  GlContext* context_;
  bool software_ = context_ != nullptr && isSoftwareDevice();
  DeviceChoice choice_;
  Grid grid_;
  const Shading& shading_;
  bool stereo_;
  bool findExact_;
  std::optional<Screen> screen_;
  std::optional<Presenter> presenter_;
};

}  // namespace gangway::render::gl
