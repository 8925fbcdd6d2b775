#include "librender/methods/hom/map_painter.h"

namespace gangway::render::inline methods::hom {
namespace {

constexpr int kMapTexels = 256;

constexpr const char* kShrinkSource = R"(
  layout(binding = 0) uniform sampler2D depths;
  layout(location = 0) uniform int shrink;
  out vec2 texel;
  void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * shrink;
    ivec2 end = min(first + shrink, textureSize(depths, 0));
    int covered = 0;
    float farthest = 1;
    for (int y = first.y; y < end.y; ++y) {
      for (int x = first.x; x < end.x; ++x) {
        float depth = texelFetch(depths, ivec2(x, y), 0).r;
        covered += int(depth > 0);
        farthest = min(farthest, depth > 0 ? depth : 1);
      }
    }
    int pixels = (end.x - first.x) * (end.y - first.y);
    texel = vec2(covered == pixels ? 1 : float(covered) / pixels, farthest);
  }
)";

}  // namespace

MapPainter::MapPainter() : shrinker_(gl::linkProgram(gl::kCoveringVertexSource, kShrinkSource)) {
  glTextureStorage2D(map_.name(), 1, GL_RG32F, kMapTexels, kMapTexels);
  glNamedFramebufferTexture(framebuffer_.name(), GL_COLOR_ATTACHMENT0, map_.name(), 0);
  gl::checkGl();
}

OcclusionMap MapPainter::paint(const Cut& cut, std::span<const MeshletRef> occluders, float threshold) {
  const glm::ivec2 sizePixels = cut.lens.sizePixels;
  canvas_.begin(sizePixels);
  painter_.paint(cut, cut.lens, occluders, false);

  const int shrink = (std::max(sizePixels.x, sizePixels.y) + kMapTexels - 1) / kMapTexels;
  Image<MapTexel> base{(sizePixels + shrink - 1) / shrink};
  base.pixels.resize(static_cast<std::size_t>(base.size.x) * base.size.y);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
  glViewport(0, 0, base.size.x, base.size.y);
  glUseProgram(shrinker_.name());
  glUniform1i(0, shrink);
  glBindTextureUnit(0, canvas_.depthTexture().name());
  glBindVertexArray(noVertices_.name());
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glBindTextureUnit(0, 0);
  glReadPixels(0, 0, base.size.x, base.size.y, GL_RG, GL_FLOAT, base.pixels.data());
  gl::checkGl();
  return {base, shrink, threshold};
}

}  // namespace gangway::render::inline methods::hom
