#include "librender/gl/draw/pool_painter.h"

#include <fmt/core.h>

#include "librender/gl/draw/draw_list.h"
#include "librender/gl/draw/lit_source.h"
#include "librender/gl/draw/strand_source.h"
#include "librender/gl/scene_lock.h"

namespace gangway::render::gl {
namespace {

// `precise` keeps the sums as `Pose::place` has them.
constexpr const char* kPoolVertexSource = R"(
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec2 packedNormal;
  layout(location = 2) in float paint;
  layout(location = 3) in vec4 offsetAndPalette;
  layout(location = 4) in mat3 turn;
  layout(location = 7) in vec3 shift;
  layout(location = 8) in uint item;
  layout(binding = 0) uniform usamplerBuffer palettes;
  out vec4 frontColour;
  out vec3 backColour;
  flat out uint firstItem;
  void main() {
    precise vec3 fromAnchor = position + offsetAndPalette.xyz;
    if (kPlaced) fromAnchor = turn[0] * fromAnchor.x + turn[1] * fromAnchor.y + turn[2] * fromAnchor.z + shift;
    uvec2 finish = texelFetch(palettes, int(offsetAndPalette.w + paint)).xy;
    vec4 colour = unpackUnorm4x8(finish.x);
    vec3 normal = directionOf(packedNormal);
    if (kStrands) {
      vec3 aside = vec3(0);
      faceEye(aside, normal, packedNormal, finish.y >> 8, kPlaced ? sightOf(fromAnchor) * turn : sightOf(fromAnchor));
      fromAnchor += kPlaced ? turn * aside : aside;
    }
    projectPoint(fromAnchor, colour.a);

    if (kPlaced) normal = turn * normal;
    float roughness = float(finish.y & 255u) / 256;
    frontColour = vec4(lit(colour.rgb, roughness, normal), colour.a);
    firstItem = item;
    backColour = kStrands ? frontColour.rgb : lit(colour.rgb, roughness, -normal);
  }
)";

constexpr const char* kPoolFragmentSource = R"(
  in vec4 frontColour;
  in vec3 backColour;
  out vec4 colour;
  void main() {
    writeDepth();
    colour = vec4(gl_FrontFacing ? frontColour.rgb : backColour, frontColour.a);
  }
)";

ProjectingProgram programFor(const std::string& fragmentSource, bool placed, bool strands) {
  return {fmt::format("{}{} const bool kPlaced = {}, kStrands = {};{}", litSource(), strandSource(), placed, strands,
                      kPoolVertexSource),
          fragmentSource};
}

}  // namespace

GLuint PoolPainter::BufferTextureKind::create() {
  GLuint name = 0;
  glCreateTextures(GL_TEXTURE_BUFFER, 1, &name);
  return name;
}

PoolPainter::PoolPainter(Canvas::Channels channels)
    : PoolPainter(channels == Canvas::Channels::kDepthOnly ? "void main() { writeDepth(); }" : kPoolFragmentSource,
                  false) {}

PoolPainter::PoolPainter(const std::string& fragmentSource, bool items)
    : items_(items),
      programs_{programFor(fragmentSource, false, false), programFor(fragmentSource, true, false),
                programFor(fragmentSource, false, true), programFor(fragmentSource, true, true)} {
  using Instance = DrawList::Instance;
  describeAttribute(array_, 0, 0, 3, GL_FLOAT, offsetof(Vertex, position));
  describeAttribute(array_, 1, 0, 2, GL_BYTE, offsetof(Vertex, normal));
  describeAttribute(array_, 2, 0, 1, GL_UNSIGNED_SHORT, offsetof(Vertex, paint));
  describeAttribute(array_, 3, 1, 4, GL_FLOAT, offsetof(Instance, offset));
  for (GLuint column = 0; column < 3; ++column) {
    describeAttribute(array_, 4 + column, 1, 3, GL_FLOAT, offsetof(Instance, turn) + column * sizeof(glm::vec3));
  }
  describeAttribute(array_, 7, 1, 3, GL_FLOAT, offsetof(Instance, shift));
  describeAttribute(array_, 8, 1, 1, GL_UNSIGNED_INT, offsetof(Instance, firstItem));
  glVertexArrayAttribIFormat(array_.name(), 8, 1, GL_UNSIGNED_INT, offsetof(Instance, firstItem));
  glVertexArrayBindingDivisor(array_.name(), 1, 1);
}

std::uint64_t PoolPainter::paint(const Cut& cut, const Lens& lens, std::span<const MeshletRef> meshlets,
                                 bool transparent) {
  const DrawList list = drawListOf(cut, lens, meshlets, transparent, items_);
  if (list.commands.empty()) return 0;
  stream(commands_, list.commands);
  stream(instances_, list.instances);
  SceneLock::runAlone([&] { stream(palettes_, list.palettes); });
  static_assert(sizeof(Finish) == 8);
  glTextureBuffer(paletteTexture_.name(), GL_RG32UI, palettes_.name());
  glBindTextureUnit(0, paletteTexture_.name());
  glBindVertexArray(array_.name());
  glVertexArrayVertexBuffer(array_.name(), 1, instances_.name(), 0, sizeof(DrawList::Instance));
  glBindBuffer(GL_DRAW_INDIRECT_BUFFER, commands_.name());

  const SectionClipping clipping(lens);
  const ProjectingProgram* current = nullptr;
  std::size_t first = 0;
  for (const DrawList::Call& call : list.calls) {
    ProjectingProgram& program = programs_[(call.placed ? 1 : 0) + (call.strands ? 2 : 0)];
    if (std::exchange(current, &program) != &program) program.use(lens, lens.sizePixels, transparent);
    (call.cullBackFaces ? glEnable : glDisable)(GL_CULL_FACE);
    glVertexArrayVertexBuffer(array_.name(), 0, call.buffer, 0, sizeof(Vertex));
    glVertexArrayElementBuffer(array_.name(), call.buffer);
    glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, bufferOffset(first * sizeof(DrawList::Command)),
                                static_cast<GLsizei>(call.endCommand - first), 0);
    first = call.endCommand;
  }
  glDisable(GL_CULL_FACE);
  glBindTextureUnit(0, 0);
  return list.triangles;
}

}  // namespace gangway::render::gl
