#include "librender/methods/reference/point_painter.h"

#include <fmt/core.h>

#include <glm/matrix.hpp>
#include <string>

#include "librender/methods/common/reference_pipes.h"
#include "librender/methods/reference/reference_options.h"

namespace gangway::render::inline methods::reference {
namespace {

// A position is as `Lens::toScreen` gives it. `lenses` holds 1 if they are in perspective, and then the display's focal
// length over the sheet's.
constexpr const char* kCommon = R"(
  layout(binding = 0) uniform sampler2D colours;
  layout(binding = 1) uniform sampler2D depths;
  layout(location = 12) uniform vec2 lenses;
  float divisor(float depth) { return mix(1, depth, lenses.x); }
)";

// The background is drawn too, at no depth, or the wide sheet's coarse points would show round every outline.
constexpr const char* kVertexSource = R"(
  layout(location = 13) uniform mat4x3 toDisplay;
  layout(location = 14) uniform ivec2 partAndSharps;
  layout(location = 15) uniform mat4x3 toSharps[8];
  flat out vec4 shadeAndDepth;

  // The whole of the point's pixel must be.
  bool withinSharp(vec4 point) {
    vec4 outer = point + vec4(sign(point.xy) * 0.5 * divisor(point.z), 0, 0);
    for (int i = 0; i < partAndSharps.y; ++i) {
      vec3 sharp = toSharps[i] * outer;
      if (all(lessThan(abs(sharp.xy), vec2(divisor(sharp.z))))) return true;
    }
    return false;
  }

  void main() {
    ivec2 size = textureSize(depths, 0);
    int row = int((gl_VertexID + 0.5) / size.x);
    ivec2 texel = ivec2(gl_VertexID - row * size.x, row);
    float depth = texelFetch(depths, texel, 0).r;
    bool background = depth == 0;
    if (background) depth = 1e9;
    vec4 point = vec4((vec2(texel) + 0.5 - 0.5 * vec2(size)) * divisor(depth), depth, 1);
    vec3 seen = toDisplay * point;
    project(seen, 0);
    if (background) gl_Position.z = 0;
    bool wanted = partAndSharps.x == 0 ? !background || lenses.x == 1 : !background && withinSharp(point) == (partAndSharps.x == 1);
    if (!wanted) gl_Position = vec4(2, 2, 2, 1);
    // A little larger than the pixel, to close the cracks that a turn or a slanted surface opens.
    gl_PointSize = clamp(lenses.y * divisor(depth) / divisor(seen.z) * 1.15 + 0.4, 1, 63);
    shadeAndDepth = vec4(texelFetch(colours, texel, 0).rgb, seen.z);
  }
)";
static_assert(kMostReferencePipes == 8);

constexpr const char* kFlatSource = R"(
  flat in vec4 shadeAndDepth;
  out vec4 colour;
  void main() {
    writeDepth();
    colour = vec4(shadeAndDepth.rgb, 0);
  }
)";

constexpr const char* kProjectiveSource = R"(
  layout(location = 23) uniform mat4x3 toSheet;
  layout(location = 24) uniform vec2 middle;
  flat in vec4 shadeAndDepth;
  out vec4 colour;
  void main() {
    writeDepth();
    vec3 at = toSheet * vec4((gl_FragCoord.xy - middle) * divisor(shadeAndDepth.w), shadeAndDepth.w, 1);
    colour = vec4(textureLod(colours, at.xy / divisor(at.z) * 0.5 + 0.5, 0).rgb, 0);
  }
)";

gl::ProjectingProgram programWith(const char* fragmentSource) {
  return {fmt::format("{}{}", kCommon, kVertexSource), fmt::format("{}{}", kCommon, fragmentSource),
          gl::ProjectingProgram::Input::kScreen};
}

/// Takes a position through one lens to the same point's through another, with x and y multiplied by `scale`.
glm::mat4x3 between(const Lens& from, const Lens& to, glm::dvec2 scale = {1, 1}) {
  const glm::dmat3 toScreen = glm::dmat3(scale.x, 0, 0, 0, scale.y, 0, 0, 0, 1) * glm::dmat3(to.toScreen);
  glm::mat4x3 matrix(glm::mat3(toScreen * glm::inverse(glm::dmat3(from.toScreen))));
  matrix[3] = toScreen * (from.anchor - to.anchor + glm::dvec3(from.eye - to.eye));
  return matrix;
}

/// The same, with the edges of the picture of `to` at 1 and -1.
glm::mat4x3 intoPicture(const Lens& from, const Lens& to) { return between(from, to, 2.0 / glm::dvec2(to.sizePixels)); }

}  // namespace

PointPainter::PointPainter(const Grid& grid)
    : grid_(grid), programs_{programWith(kFlatSource), programWith(kProjectiveSource)} {}

void PointPainter::upload(const Reference& reference) {
  const Sheet& sheet = sheets_.emplace_back(Sheet{Lens(reference.view, grid_)});
  const glm::ivec2 size = reference.view.sizePixels;
  glTextureStorage2D(sheet.colours.name(), 1, GL_RGBA8, size.x, size.y);
  glTextureSubImage2D(sheet.colours.name(), 0, 0, 0, size.x, size.y, GL_RGBA, GL_UNSIGNED_BYTE,
                      reference.result.colours.data());
  glTextureParameteri(sheet.colours.name(), GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTextureParameteri(sheet.colours.name(), axis, GL_CLAMP_TO_EDGE);
  glTextureStorage2D(sheet.depths.name(), 1, GL_R32F, size.x, size.y);
  glTextureSubImage2D(sheet.depths.name(), 0, 0, 0, size.x, size.y, GL_RED, GL_FLOAT, reference.result.depths.data());
}

std::uint64_t PointPainter::paintSheet(const Sheet& sheet, Part part, const Lens& lens) {
  glBindTextureUnit(0, sheet.colours.name());
  glBindTextureUnit(1, sheet.depths.name());
  glUniform2f(12, lens.orthographic ? 0 : 1, lens.focalPixels / sheet.lens.focalPixels);
  glUniformMatrix4x3fv(13, 1, GL_FALSE, &between(sheet.lens, lens)[0].x);
  const int sharps = part == Part::kAll ? 0 : static_cast<int>(sheets_.size()) - 1;
  glUniform2i(14, static_cast<int>(part), sharps);
  for (int i = 0; i < sharps; ++i)
    glUniformMatrix4x3fv(15 + i, 1, GL_FALSE, &intoPicture(sheet.lens, sheets_[i].lens)[0].x);
  if (uploaded_->projective) {
    glUniformMatrix4x3fv(23, 1, GL_FALSE, &intoPicture(lens, sheet.lens)[0].x);
    glUniform2f(24, static_cast<float>(lens.sizePixels.x) / 2, static_cast<float>(lens.sizePixels.y) / 2);
  }
  const int points = sheet.lens.sizePixels.x * sheet.lens.sizePixels.y;
  glDrawArrays(GL_POINTS, 0, points);
  return points;
}

std::uint64_t PointPainter::paint(const std::shared_ptr<const ReferenceBatch>& batch, const Lens& lens) {
  if (std::exchange(uploaded_, batch) != batch) {
    sheets_.clear();
    for (const Reference& reference : batch->references) upload(reference);
    upload(batch->wide.value());
  }
  // A splat is clipped by its middle, so the viewport reaches beyond the picture.
  constexpr int kMarginPixels = 32;
  const glm::ivec2 viewportPixels = lens.sizePixels + 2 * kMarginPixels;
  glViewport(-kMarginPixels, -kMarginPixels, viewportPixels.x, viewportPixels.y);
  programs_[batch->projective ? 1 : 0].use(lens, viewportPixels, false);
  glBindVertexArray(noVertices_.name());
  glEnable(GL_PROGRAM_POINT_SIZE);
  glDepthFunc(GL_GEQUAL);

  // Where the sharp sheets reach, the wide one only colours their holes, and must hide none of their points.
  std::uint64_t points = paintSheet(sheets_.back(), Part::kWithinSharp, lens);
  glClear(GL_DEPTH_BUFFER_BIT);
  for (std::size_t i = 0; i + 1 < sheets_.size(); ++i) points += paintSheet(sheets_[i], Part::kAll, lens);
  points += paintSheet(sheets_.back(), Part::kBeyondSharp, lens);

  glDepthFunc(GL_GREATER);
  glDisable(GL_PROGRAM_POINT_SIZE);
  for (const GLuint unit : {0, 1}) glBindTextureUnit(unit, 0);
  glViewport(0, 0, lens.sizePixels.x, lens.sizePixels.y);
  return points;
}

}  // namespace gangway::render::inline methods::reference
