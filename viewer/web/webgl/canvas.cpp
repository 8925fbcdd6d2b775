#include "viewer/web/webgl/canvas.h"

#include <array>

#include "formats/store/lighting.h"

namespace gangway::viewer::web::webgl {
namespace {

template <class Pixel>
Image<Pixel> readBound(glm::ivec2 size, Pixel ifLost) {
  Image<Pixel> image{size, std::vector(static_cast<std::size_t>(size.x) * size.y, ifLost)};
  glReadPixels(0, 0, size.x, size.y, GL_RGBA, GL_UNSIGNED_BYTE, image.pixels.data());
  return image;
}

}  // namespace

Canvas::Canvas()
    : farthestProgram_({"cover.vert"}, "cover.frag", "FARTHEST"),
      presentProgram_({"cover.vert"}, "cover.frag", "PRESENT") {
  constexpr std::array<float, 6> kCorners{-1, -1, 3, -1, -1, 3};
  glBindVertexArray(array_.name());
  glBindBuffer(GL_ARRAY_BUFFER, corners_.name());
  glBufferData(GL_ARRAY_BUFFER, sizeof kCorners, kCorners.data(), GL_STATIC_DRAW);
  glEnableVertexAttribArray(0);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  glDisable(GL_DITHER);
  glDepthFunc(GL_GREATER);
  glClearDepthf(0);
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

void Canvas::reserve(Target& target, Unit unit, glm::ivec2 size) {
  if (glm::all(glm::lessThanEqual(size, target.size)))
    return glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer.name());
  target = {.size = glm::max(size, target.size)};
  target.texture = textureAt(unit, GL_RGBA8, target.size);
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer.name());
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.texture.name(), 0);
  if (unit != Unit::kFarthest)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth_.name(), 0);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) throw Refusal("it cannot draw to a texture");
}

void Canvas::resumeOpaque() const {
  glBindFramebuffer(GL_FRAMEBUFFER, colour_.framebuffer.name());
  glViewport(0, 0, colour_.size.x, colour_.size.y);
  glDisable(GL_BLEND);
  glEnable(GL_DEPTH_TEST);
  glDepthMask(GL_TRUE);
}

void Canvas::begin(glm::ivec2 sizePixels) {
  if (sizePixels != colour_.size) {
    colour_ = {};
    // A sampler needs a texture even where it is not read.
    veil_ = {textureAt(Unit::kVeil, GL_RGBA8, {1, 1})};
    depth_ = textureAt(Unit::kDepth, GL_DEPTH_COMPONENT32F, sizePixels);
    reserve(colour_, Unit::kColour, sizePixels);
  }
  veiled_ = false;
  resumeOpaque();
  const glm::vec4 background = srgbOf(kBackground);
  glClearColor(background.x, background.y, background.z, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void Canvas::beginBlended(bool veiled) {
  veiled_ = veiled;
  glDepthMask(GL_FALSE);
  glEnable(GL_BLEND);
  if (!veiled) return;
  reserve(veil_, Unit::kVeil, colour_.size);
  glClearColor(0, 0, 0, 0);
  glClear(GL_COLOR_BUFFER_BIT);
}

void Canvas::cover(glm::ivec2 size) const {
  glViewport(0, 0, size.x, size.y);
  glDisable(GL_BLEND);
  glDisable(GL_DEPTH_TEST);
  glBindVertexArray(array_.name());
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void Canvas::present() {
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  presentProgram_.use();
  glUniform1i(presentProgram_["veiled"], veiled_ ? 1 : 0);
  cover(colour_.size);
}

Image<float> Canvas::readFarthest(const render::PixelRect& pixels, int sidePixels) {
  const glm::ivec2 size = (pixels.max - pixels.min) / sidePixels + 1;
  reserve(farthest_, Unit::kFarthest, size);
  farthestProgram_.use();
  glUniform2i(farthestProgram_["origin"], pixels.min.x, pixels.min.y);
  glUniform1i(farthestProgram_["side"], sidePixels);
  cover(size);
  Image<float> depths = readBound(size, 1.0F);
  resumeOpaque();
  return depths;
}

ColourImage Canvas::readColour() {
  present();
  return readBound(colour_.size, Colour{});
}

}  // namespace gangway::viewer::web::webgl
