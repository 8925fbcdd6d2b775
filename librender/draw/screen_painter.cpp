#include "librender/draw/screen_painter.h"

#include <span>

namespace gangway {
namespace {

constexpr const char* kVertexSource = R"(
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec4 lit;
  out vec4 shade;
  void main() {
    gl_Position = clipOf(position, lit.a);
    shade = lit;
  }
)";

constexpr const char* kFragmentSource = R"(
  in vec4 shade;
  out vec4 colour;
  void main() { colour = shade; }
)";

}  // namespace

ScreenPainter::ScreenPainter() : program_(linkProgram(clipSource() + kVertexSource, kFragmentSource)) {
  describeAttribute(array_, 0, 0, 3, GL_FLOAT, offsetof(ScreenMesh::Vertex, position));
  describeAttribute(array_, 1, 0, 4, GL_UNSIGNED_BYTE, offsetof(ScreenMesh::Vertex, colour));
  glVertexArrayVertexBuffer(array_.name(), 0, vertices_.name(), 0, sizeof(ScreenMesh::Vertex));
  glVertexArrayElementBuffer(array_.name(), indices_.name());
}

std::uint64_t ScreenPainter::paint(const ScreenMesh& mesh, glm::ivec2 sizePixels, bool transparent) {
  if (mesh.indices.empty()) return 0;
  // The viewport holds the whole guard band, so GL clips nothing and covers the very pixels that culling counted on.
  constexpr int kMarginPixels = kGuardPixels + 4;
  const glm::ivec2 viewportPixels = sizePixels + 2 * kMarginPixels;
  glViewport(-kMarginPixels, -kMarginPixels, viewportPixels.x, viewportPixels.y);
  setClipUniform(program_, viewportPixels, transparent);
  glNamedBufferData(vertices_.name(), std::ssize(std::as_bytes(std::span(mesh.vertices))), mesh.vertices.data(),
                    GL_STREAM_DRAW);
  glNamedBufferData(indices_.name(), std::ssize(std::as_bytes(std::span(mesh.indices))), mesh.indices.data(),
                    GL_STREAM_DRAW);
  glUseProgram(program_.name());
  glBindVertexArray(array_.name());
  glEnable(GL_SCISSOR_TEST);
  std::uint32_t first = 0;
  for (const auto& [pixels, end] : mesh.runs) {
    glScissor(pixels.min.x, pixels.min.y, pixels.max.x - pixels.min.x + 1, pixels.max.y - pixels.min.y + 1);
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(end - first), GL_UNSIGNED_INT,
                   bufferOffset(first * sizeof(std::uint32_t)));
    first = end;
  }
  glDisable(GL_SCISSOR_TEST);
  // A software driver can then fill these while the next mesh is set up.
  glFlush();
  glViewport(0, 0, sizePixels.x, sizePixels.y);
  return mesh.indices.size() / 3;
}

}  // namespace gangway
