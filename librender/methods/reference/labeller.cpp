#include "librender/methods/reference/labeller.h"

#include <stdexcept>
#include <utility>

#include "librender/gl/draw/pool_painter.h"

namespace gangway::render::inline methods::reference {
namespace {

// 0 is the background.
constexpr const char* kLabelSource = R"(
  flat in uint firstItem;
  out vec4 label;
  void main() {
    writeDepth();
    label = unpackUnorm4x8(firstItem / 128u + 1u);
  }
)";
static_assert(kMaxMeshletTriangles == 128);

constexpr int kGroupPixels = 8;
constexpr const char* kHistogramSource = R"(#version 450 core
  layout(local_size_x = 8, local_size_y = 8) in;
  layout(binding = 0) uniform sampler2D labels;
  layout(std430, binding = 0) buffer Counts { uint counts[]; };
  void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(pixel, textureSize(labels, 0)))) return;
    uint label = packUnorm4x8(texelFetch(labels, pixel, 0));
    if (label != 0u) atomicAdd(counts[label], 1u);
  }
)";

gl::GlProgram linkHistogram() {
  gl::GlProgram program;
  const GLuint shader = glCreateShader(GL_COMPUTE_SHADER);
  glShaderSource(shader, 1, &kHistogramSource, nullptr);
  glCompileShader(shader);
  glAttachShader(program.name(), shader);
  glDeleteShader(shader);
  glLinkProgram(program.name());
  GLint linked = GL_FALSE;
  glGetProgramiv(program.name(), GL_LINK_STATUS, &linked);
  if (linked != GL_TRUE)
    throw std::runtime_error("the graphics driver refused a compute shader; give --labels readback");
  return program;
}

class GlLabeller : public ImmediateCuller {
 public:
  GlLabeller(Labelling labelling, std::unique_ptr<Culler> culler)
      : culler_(std::move(culler)), painter_(std::string(kLabelSource)) {
    if (labelling == Labelling::kCompute) histogram_ = linkHistogram();
  }

 private:
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    culler_->submit(cut);
    VisibleSet found = culler_->take(Patience::kWait);
    canvas_.begin(cut->lens.sizePixels);
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    painter_.paint(*cut, cut->lens, found.opaque, false);
    std::vector<std::uint32_t> counts(found.opaque.size() + 1);
    histogram_ ? countOnDevice(*histogram_, counts) : countHere(counts);
    gl::checkGl();

    VisibleSet set{std::move(cut), std::move(found.seen)};
    for (std::size_t i = 0; i < found.opaque.size(); ++i) {
      if (counts[i + 1] > 0) set.labels.push_back({found.opaque[i], counts[i + 1]});
    }
    return set;
  }

  void countHere(std::vector<std::uint32_t>& counts) const {
    const glm::ivec2 size = canvas_.sizePixels();
    std::vector<std::uint32_t> labels(static_cast<std::size_t>(size.x) * size.y);
    glReadPixels(0, 0, size.x, size.y, GL_RGBA, GL_UNSIGNED_BYTE, labels.data());
    for (const std::uint32_t label : labels) ++counts.at(label);
  }

  void countOnDevice(const gl::GlProgram& histogram, std::vector<std::uint32_t>& counts) {
    const auto sizeBytes = static_cast<GLsizeiptr>(counts.size() * sizeof(std::uint32_t));
    glNamedBufferData(counts_.name(), sizeBytes, counts.data(), GL_STREAM_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, counts_.name());
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glBindTextureUnit(0, canvas_.colourTexture().name());
    glUseProgram(histogram.name());
    const glm::ivec2 groups = (canvas_.sizePixels() + kGroupPixels - 1) / kGroupPixels;
    glDispatchCompute(groups.x, groups.y, 1);
    glBindTextureUnit(0, 0);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetNamedBufferSubData(counts_.name(), 0, sizeBytes, counts.data());
  }

  std::unique_ptr<Culler> culler_;
  gl::Canvas canvas_{gl::Canvas::Channels::kColourAndDepth};
  gl::PoolPainter painter_;
  std::optional<gl::GlProgram> histogram_;
  gl::GlBuffer counts_;
};

}  // namespace

std::unique_ptr<Culler> createGlLabeller(Labelling labelling, std::unique_ptr<Culler> culler) {
  return std::make_unique<GlLabeller>(labelling, std::move(culler));
}

}  // namespace gangway::render::inline methods::reference
