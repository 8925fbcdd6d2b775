#include "librender/gl/hzb/occluder_pipe.h"

#include "librender/frame/occluders.h"

namespace gangway::render::gl {
namespace {

constexpr const char* kShrinkSource = R"(
  layout(binding = 0) uniform sampler2D depths;
  layout(location = 0) uniform int shrink;
  void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * shrink;
    ivec2 end = min(first + shrink, textureSize(depths, 0));
    float farthest = 1;
    for (int y = first.y; y < end.y; ++y) {
      for (int x = first.x; x < end.x; ++x) farthest = min(farthest, texelFetch(depths, ivec2(x, y), 0).r);
    }
    gl_FragDepth = farthest;
  }
)";

}  // namespace

OccluderPipe::OccluderPipe(int shrink)
    : shrink_(shrink), shrinker_(linkProgram(kCoveringVertexSource, kShrinkSource)) {}

void OccluderPipe::drawShrunk(glm::ivec2 sizeTexels) {
  shrunk_.begin(sizeTexels);
  glDepthFunc(GL_ALWAYS);
  glUseProgram(shrinker_.name());
  glUniform1i(0, shrink_);
  glBindTextureUnit(0, canvas_.depthTexture().name());
  glBindVertexArray(noVertices_.name());
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glBindTextureUnit(0, 0);
}

Image<float> OccluderPipe::depthOf(const Cut& cut) {
  canvas_.begin(cut.lens.sizePixels);
  painter_.paint(cut, cut.lens, occludersOf(cut), false);
  Image<float> depth{(cut.lens.sizePixels + shrink_ - 1) / shrink_};
  if (shrink_ > 1) drawShrunk(depth.size);
  depth.pixels.resize(static_cast<std::size_t>(depth.size.x) * depth.size.y);
  glReadPixels(0, 0, depth.size.x, depth.size.y, GL_DEPTH_COMPONENT, GL_FLOAT, depth.pixels.data());
  checkGl();
  return depth;
}

}  // namespace gangway::render::gl
