#include "librender/draw/pool_painter.h"

#include <algorithm>

#include "librender/draw/geometry_pool.h"

namespace gangway {
namespace {

// `precise` keeps the sum exact, and `invariant` gives the occluder pipe the display pipe's depths.
constexpr const char* kVertexSource = R"(
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec4 front;
  layout(location = 2) in vec4 back;
  layout(location = 3) in vec3 offset;
  layout(location = 1) uniform vec3 eye;
  layout(location = 2) uniform mat3 toScreen;
  layout(location = 3) uniform vec4 sections[8];
  out vec4 frontColour;
  out vec3 backColour;
  out float gl_ClipDistance[8];
  invariant gl_Position;
  void main() {
    precise vec3 fromAnchor = position + offset;
    precise vec3 fromEye = fromAnchor - eye;
    gl_Position = clipOf(toScreen * fromEye, front.a);
    for (int i = 0; i < 8; ++i) gl_ClipDistance[i] = dot(sections[i], vec4(fromAnchor, 1));
    frontColour = front;
    backColour = back.rgb;
  }
)";

constexpr const char* kFragmentSource = R"(
  in vec4 frontColour;
  in vec3 backColour;
  out vec4 colour;
  void main() { colour = vec4(gl_FrontFacing ? frontColour.rgb : backColour, frontColour.a); }
)";

/// As glMultiDrawElementsIndirect reads it. The instance selects the node's offset.
struct DrawCommand {
  std::uint32_t indices;
  std::uint32_t instances;
  std::uint32_t firstIndex;
  std::uint32_t baseVertex;
  std::uint32_t instance;
};

/// Commands that one call can draw.
struct Batch {
  GLuint buffer;
  bool cullBackFaces;
  std::vector<DrawCommand> commands;

  void add(const PooledMeshlet& place, std::uint32_t entry, std::uint32_t firstTriangle, std::uint32_t triangles) {
    const std::uint32_t firstIndex = place.firstIndex + 3 * firstTriangle;
    if (commands.empty() || commands.back().instance != entry ||
        commands.back().firstIndex + commands.back().indices != firstIndex) {
      commands.push_back({0, 1, firstIndex, place.baseVertex, entry});
    }
    commands.back().indices += 3 * triangles;
  }
};

std::vector<Batch> batchesOf(const Cut& cut, std::span<const MeshletRef> meshlets, bool keepOrder) {
  std::vector<Batch> batches;
  for (const MeshletRef& ref : meshlets) {
    const CutEntry& entry = cut.entries[ref.entry];
    const Meshlet& meshlet = entry.node->geometry.meshlets[ref.meshlet];
    const PooledMeshlet& place = entry.pooled->meshlets[ref.meshlet];
    const bool cull = entry.backFacesHidden && meshlet.kind == SurfaceKind::kSolid;
    auto batch =
        std::find_if(keepOrder && !batches.empty() ? batches.end() - 1 : batches.begin(), batches.end(),
                     [&](const Batch& each) { return each.buffer == place.buffer && each.cullBackFaces == cull; });
    if (batch == batches.end()) batch = batches.insert(batch, {place.buffer, cull});
    if (entry.shown) {
      (*entry.shown)[ref.meshlet].forEach([&](std::uint32_t triangle) { batch->add(place, ref.entry, triangle, 1); });
    } else {
      batch->add(place, ref.entry, 0, meshlet.triangleCount);
    }
  }
  return batches;
}

template <class T>
void stream(const GlBuffer& buffer, const std::vector<T>& values) {
  glNamedBufferData(buffer.name(), static_cast<GLsizeiptr>(values.size() * sizeof(T)), values.data(), GL_STREAM_DRAW);
}

}  // namespace

PoolPainter::PoolPainter(Canvas::Channels channels)
    : program_(linkProgram(clipSource() + kVertexSource,
                           channels == Canvas::Channels::kDepthOnly ? "void main() {}" : kFragmentSource)) {
  describeAttribute(array_, 0, 0, 3, GL_FLOAT, offsetof(PoolVertex, position));
  describeAttribute(array_, 1, 0, 4, GL_UNSIGNED_BYTE, offsetof(PoolVertex, front));
  describeAttribute(array_, 2, 0, 4, GL_UNSIGNED_BYTE, offsetof(PoolVertex, back));
  describeAttribute(array_, 3, 1, 3, GL_FLOAT, 0);
  glVertexArrayBindingDivisor(array_.name(), 1, 1);
}

void PoolPainter::setUniforms(const Lens& lens, bool transparent) const {
  setClipUniform(program_, lens.sizePixels, transparent);
  glProgramUniform3fv(program_.name(), 1, 1, &lens.eye.x);
  glProgramUniformMatrix3fv(program_.name(), 2, 1, GL_FALSE, &lens.toScreen[0].x);
  if (!lens.sections.empty()) {
    glProgramUniform4fv(program_.name(), 3, static_cast<GLsizei>(lens.sections.size()), &lens.sections[0].x);
  }
}

std::uint64_t PoolPainter::paint(const Cut& cut, const Lens& lens, std::span<const MeshletRef> meshlets,
                                 bool transparent) {
  const std::vector<Batch> batches = batchesOf(cut, meshlets, transparent);
  std::vector<DrawCommand> commands;
  for (const Batch& batch : batches) commands.insert(commands.end(), batch.commands.begin(), batch.commands.end());
  if (commands.empty()) return 0;
  std::vector<glm::vec3> offsets;
  offsets.reserve(cut.entries.size());
  for (const CutEntry& entry : cut.entries) offsets.push_back(lens.fromAnchor(entry.node->geometry.origin));
  stream(commands_, commands);
  stream(offsets_, offsets);

  setUniforms(lens, transparent);
  glUseProgram(program_.name());
  glBindVertexArray(array_.name());
  glVertexArrayVertexBuffer(array_.name(), 1, offsets_.name(), 0, sizeof(glm::vec3));
  glBindBuffer(GL_DRAW_INDIRECT_BUFFER, commands_.name());
  for (GLenum i = 0; i < lens.sections.size(); ++i) glEnable(GL_CLIP_DISTANCE0 + i);
  std::size_t first = 0;
  for (const Batch& batch : batches) {
    (batch.cullBackFaces ? glEnable : glDisable)(GL_CULL_FACE);
    glVertexArrayVertexBuffer(array_.name(), 0, batch.buffer, 0, sizeof(PoolVertex));
    glVertexArrayElementBuffer(array_.name(), batch.buffer);
    const void* offset = bufferOffset(first * sizeof(DrawCommand));
    glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, offset, static_cast<GLsizei>(batch.commands.size()),
                                0);
    first += batch.commands.size();
  }
  for (GLenum i = 0; i < lens.sections.size(); ++i) glDisable(GL_CLIP_DISTANCE0 + i);
  glDisable(GL_CULL_FACE);

  std::uint64_t indices = 0;
  for (const DrawCommand& command : commands) indices += command.indices;
  return indices / 3;
}

}  // namespace gangway
