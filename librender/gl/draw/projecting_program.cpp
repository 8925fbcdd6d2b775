#include "librender/gl/draw/projecting_program.h"

#include "librender/frame/shading.h"

namespace gangway::render::gl {
namespace {

// `invariant` gives an occluder pipe the display pipe's depths.
constexpr const char* kCommon = R"(
  layout(location = 0) uniform vec4 clipScale;
  invariant gl_Position;
)";

constexpr const char* kPerspectiveVertex = R"(
  const bool kOrthographic = false;
  void project(vec3 screen, float alpha) {
    gl_Position = vec4(screen.xy * clipScale.xy, clipScale.z + clipScale.w * alpha, screen.z);
  }
)";
constexpr const char* kPerspectiveFragment = "void writeDepth() {}\n";

// A reciprocal is not linear over a parallel projection, so each fragment works it out. Clip space's z serves only to
// cut at the near plane.
constexpr const char* kOrthographicVertex = R"(
  const bool kOrthographic = true;
  invariant out float depthOverNear;
  void project(vec3 screen, float alpha) {
    depthOverNear = screen.z / (clipScale.z + clipScale.w * alpha);
    gl_Position = vec4(screen.xy * clipScale.xy, (depthOverNear - 1) * 1e-18, 1);
  }
)";
constexpr const char* kOrthographicFragment = R"(
  in float depthOverNear;
  void writeDepth() { gl_FragDepth = 1 / max(depthOverNear, 1); }
)";

constexpr const char* kPoints = R"(
  layout(location = 1) uniform vec3 eye;
  layout(location = 2) uniform mat3 toScreen;
  #ifdef SECTIONS
  layout(location = 3) uniform vec4 sections[8];
  out float gl_ClipDistance[8];
  #endif
  vec3 sightOf(vec3 fromAnchor) { return kOrthographic ? transpose(toScreen)[2] : fromAnchor - eye; }
  void projectPoint(vec3 fromAnchor, float alpha) {
    precise vec3 fromEye = fromAnchor - eye;
    project(toScreen * fromEye, alpha);
    #ifdef SECTIONS
    for (int i = 0; i < 8; ++i) gl_ClipDistance[i] = dot(sections[i], vec4(fromAnchor, 1));
    #endif
  }
)";

}  // namespace

ProjectingProgram::ProjectingProgram(std::string vertexSource, std::string fragmentSource, Input input)
    : vertexSource_((input == Input::kPoints ? kPoints : "") + std::move(vertexSource)),
      fragmentSource_(std::move(fragmentSource)),
      input_(input) {}

void ProjectingProgram::use(const Lens& lens, glm::ivec2 viewportPixels, bool transparent) {
  const bool sectioned = input_ == Input::kPoints && !lens.sections.empty();
  std::optional<GlProgram>& program = variants_[(lens.orthographic ? 1 : 0) + (sectioned ? 2 : 0)];
  if (!program) {
    const std::string head = std::string(sectioned ? "#define SECTIONS" : "") + kCommon;
    program = linkProgram(head + (lens.orthographic ? kOrthographicVertex : kPerspectiveVertex) + vertexSource_,
                          (lens.orthographic ? kOrthographicFragment : kPerspectiveFragment) + fragmentSource_);
  }
  glUseProgram(program->name());
  const auto near = static_cast<float>(kNearMetres);
  const glm::vec2 scale = 2.0F / glm::vec2(viewportPixels);
  glUniform4f(0, scale.x, scale.y, transparent ? near * kTransparentDepthScale : near,
              transparent ? 0 : near * kDepthBiasPerRank * 255);
  if (input_ == Input::kScreen) return;
  glUniform3fv(1, 1, &lens.eye.x);
  glUniformMatrix3fv(2, 1, GL_FALSE, &lens.toScreen[0].x);
  if (sectioned) glUniform4fv(3, static_cast<GLsizei>(lens.sections.size()), &lens.sections[0].x);
}

SectionClipping::SectionClipping(const Lens& lens) : count_(lens.sections.size()) {
  for (GLenum i = 0; i < count_; ++i) glEnable(GL_CLIP_DISTANCE0 + i);
}

SectionClipping::~SectionClipping() {
  for (GLenum i = 0; i < count_; ++i) glDisable(GL_CLIP_DISTANCE0 + i);
}

}  // namespace gangway::render::gl
