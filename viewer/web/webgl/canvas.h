#pragma once

#include "libbase/image/image.h"
#include "librender/frame/lens.h"
#include "viewer/web/webgl/objects.h"

namespace gangway::viewer::web::webgl {

/// The colours and depths of a picture while it is drawn. Depth is the near plane's distance over a point's.
class Canvas {
 public:
  /// Throws Refusal.
  Canvas();

  /// Clears it, for opaque surfaces. Throws Refusal.
  void begin(glm::ivec2 sizePixels);
  [[nodiscard]] bool begun() const { return colour_.size.x > 0; }
  /// What is drawn from now on is blended. If `veiled`, it is gathered apart from the picture. Throws Refusal.
  void beginBlended(bool veiled);
  /// Copies the picture to the page's canvas, which must be of its size.
  void present();

  /// These two wait for the device. The first gives the farthest depth of each square of `pixels` that has this side,
  /// or 1 if the context is lost. Opaque surfaces may be drawn after it.
  [[nodiscard]] Image<float> readFarthest(const render::PixelRect& pixels, int sidePixels);
  [[nodiscard]] ColourImage readColour();

 private:
  struct Target {
    Texture texture;
    Framebuffer framebuffer;
    glm::ivec2 size{0};
  };

  /// Binds it, at no less than that size.
  void reserve(Target& target, Unit unit, glm::ivec2 size);
  /// Runs the program in use on every pixel.
  void cover(glm::ivec2 size) const;
  void resumeOpaque() const;

  Program farthestProgram_;
  Program presentProgram_;
  VertexArray array_;
  Buffer corners_;
  Texture depth_;
  Target colour_;
  Target veil_;
  Target farthest_;
  bool veiled_ = false;
};

}  // namespace gangway::viewer::web::webgl
