#include "librender/gl/draw/veil.h"

#include <fmt/core.h>

#include <array>

#include "librender/frame/shading.h"
#include "librender/gl/draw/projecting_program.h"

namespace gangway::render::gl {
namespace {

// One faint layer keeps nearly all of its opacity, and any number tend to the limit.
constexpr const char* kVeilFragmentSource = R"(
  layout(binding = 0) uniform sampler2D layers;
  layout(binding = 1) uniform sampler2D depths;
  out vec4 colour;
  void main() {
    vec4 sum = texelFetch(layers, ivec2(gl_FragCoord.xy), 0);
    float most = texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r > 0 ? kMostOverSurface : kMostOverBackground;
    colour = sum / (1 + (1 / most - 1) * sum.a);
  }
)";

}  // namespace

void Veil::begin(const Canvas& canvas) {
  if (std::exchange(sizePixels_, canvas.sizePixels()) != canvas.sizePixels()) {
    layers_ = {};
    glTextureStorage2D(layers_.name(), 1, GL_RGBA8, sizePixels_.x, sizePixels_.y);
    glNamedFramebufferTexture(framebuffer_.name(), GL_COLOR_ATTACHMENT0, layers_.name(), 0);
  }
  glNamedFramebufferTexture(framebuffer_.name(), GL_DEPTH_ATTACHMENT, canvas.depthTexture().name(), 0);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
  glClearBufferfv(GL_COLOR, 0, std::array<float, 4>{}.data());
  Canvas::beginTransparent();
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

void Veil::layOver(Canvas& canvas) {
  if (!program_)
    program_ = linkProgram(kCoveringVertexSource,
                           fmt::format("const float kMostOverSurface = {}, kMostOverBackground = {};{}",
                                       kMostVeilOverSurface, kMostVeilOverBackground, kVeilFragmentSource));
  canvas.bind(sizePixels_);
  glEnable(GL_BLEND);
  glBlendFuncSeparate(GL_ONE, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
  glUseProgram(program_->name());
  glBindTextureUnit(0, layers_.name());
  glBindTextureUnit(1, canvas.depthTexture().name());
  glBindVertexArray(noVertices_.name());
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glBindTextures(0, 2, nullptr);
  glEnable(GL_DEPTH_TEST);
  Canvas::beginTransparent();
}

}  // namespace gangway::render::gl
