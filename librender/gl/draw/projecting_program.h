#pragma once

#include <array>
#include <optional>

#include "librender/frame/lens.h"
#include "librender/gl/objects.h"

namespace gangway::render::gl {

/// A program that draws through either kind of lens, and leaves the same depth with both: the near plane's distance
/// over a point's. Each variant is linked when it is first used.
///
/// The vertex shader calls `project(screen, alpha)` with a position as `Lens::toScreen` gives it, or
/// `projectPoint(fromAnchor, alpha)`, which SectionClipping can cut, and beside which `sightOf(fromAnchor)` is as
/// `Lens` has it. `alpha` is that of a palette's colour. The fragment shader calls `writeDepth()`. Uniform locations
/// below 12 are taken.
class ProjectingProgram {
 public:
  /// Which of the two the vertex shader calls.
  enum class Input { kScreen, kPoints };

  ProjectingProgram(std::string vertexSource, std::string fragmentSource, Input input = Input::kPoints);

  /// Makes it current. `viewportPixels` may be larger than the picture.
  void use(const Lens& lens, glm::ivec2 viewportPixels, bool transparent);

 private:
  std::string vertexSource_;
  std::string fragmentSource_;
  Input input_;
  std::array<std::optional<GlProgram>, 4> variants_;
};

/// While it lives, what a program passes to `projectPoint` is cut by the lens's sections. To leave one out, give both
/// this and the program a lens without it: llvmpipe clips by every distance that is written if none is enabled.
class SectionClipping {
 public:
  explicit SectionClipping(const Lens& lens);
  SectionClipping(const SectionClipping&) = delete;
  SectionClipping& operator=(const SectionClipping&) = delete;
  ~SectionClipping();

 private:
  std::size_t count_;
};

/// A vertex shader whose first three vertices cover the picture.
constexpr const char* kCoveringVertexSource =
    "void main() { gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1); }";

/// Replaces a buffer's contents with values that are drawn once.
template <class T>
void stream(const GlBuffer& buffer, const std::vector<T>& values) {
  glNamedBufferData(buffer.name(), static_cast<GLsizeiptr>(values.size() * sizeof(T)), values.data(), GL_STREAM_DRAW);
}

}  // namespace gangway::render::gl
