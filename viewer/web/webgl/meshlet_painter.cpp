#include "viewer/web/webgl/meshlet_painter.h"

#include <numeric>

#include "formats/store/strand.h"

namespace gangway::viewer::web::webgl {
namespace {

/// Several times what one node can have.
constexpr std::uint32_t kPaletteRows = 128;

template <class Value>
void fill(GLenum target, const Buffer& buffer, std::span<const Value> values, GLenum usage) {
  glBindBuffer(target, buffer.name());
  glBufferData(target, static_cast<GLsizeiptr>(values.size_bytes()), values.data(), usage);
}

}  // namespace

MeshletPainter::MeshletPainter(std::uint64_t ringBytes)
    : triangles_({"lit.glsl", "strand.glsl", "meshlet.vert"}, "meshlet.frag", "TRIANGLES"),
      strands_({"lit.glsl", "strand.glsl", "meshlet.vert"}, "meshlet.frag", "STRANDS"),
      ring_(ringBytes),
      paletteTexture_(textureAt(Unit::kPalettes, GL_RG32UI, {kRowTexels, kPaletteRows})) {
  glBindVertexArray(array_.name());
  // Browsers emulate gl_VertexID, and a first attribute that is of the instance, on some systems.
  std::array<std::uint32_t, 3 * kMaxMeshletTriangles> corners{};
  std::iota(corners.begin(), corners.end(), 0);
  fill<std::uint32_t>(GL_ARRAY_BUFFER, corners_, corners, GL_STATIC_DRAW);
  glEnableVertexAttribArray(0);
  glVertexAttribIPointer(0, 1, GL_UNSIGNED_INT, 0, nullptr);

  std::array<std::uint16_t, 3 * kStrandTriangles * kMaxMeshletStrands> strandCorners{};
  for (std::size_t i = 0; i < strandCorners.size(); ++i) strandCorners[i] = strandTriangle(i / 3)[i % 3];
  fill<std::uint16_t>(GL_ELEMENT_ARRAY_BUFFER, strandCorners_, strandCorners, GL_STATIC_DRAW);

  glBindBuffer(GL_ARRAY_BUFFER, instances_.name());
  std::size_t offsetBytes = 0;
  for (GLuint location = 1; location <= 7; ++location) {
    const auto* offset = std::bit_cast<const void*>(offsetBytes);
    const bool whole = offsetBytes < offsetof(Instance, offset);
    if (whole) glVertexAttribIPointer(location, 4, GL_UNSIGNED_INT, sizeof(Instance), offset);
    if (!whole) glVertexAttribPointer(location, 3, GL_FLOAT, GL_FALSE, sizeof(Instance), offset);
    glVertexAttribDivisor(location, 1);
    glEnableVertexAttribArray(location);
    offsetBytes += whole ? sizeof(glm::uvec4) : sizeof(glm::vec3);
  }
}

void MeshletPainter::begin(const render::Lens& lens, Layer layer) {
  layer_ = layer;
  const bool opaque = layer == Layer::kOpaque;
  const auto near = static_cast<float>(kNearMetres);
  const glm::vec2 scale = 2.0F / glm::vec2(lens.sizePixels);
  for (const Program* program : {&triangles_, &strands_}) {
    program->use();
    glUniform4f((*program)["clipScale"], scale.x, scale.y, opaque ? near : near * render::kTransparentDepthScale,
                opaque ? near * render::kDepthBiasPerRank * 255 : 0);
    glUniform3fv((*program)["eye"], 1, &lens.eye.x);
    glUniformMatrix3fv((*program)["toScreen"], 1, GL_FALSE, &lens.toScreen[0].x);
    glUniform1i((*program)["orthographic"], lens.orthographic ? 1 : 0);
  }
}

std::uint32_t MeshletPainter::placePalette(const render::NodeLook& look) {
  const auto [place, added] = palettePlaces_.try_emplace(&look, palettes_.size());
  if (added) palettes_.insert(palettes_.end(), look.palette.begin(), look.palette.end());
  return place->second;
}

std::uint32_t MeshletPainter::add(const render::CutEntry& entry, std::uint32_t meshlet) {
  const render::TriangleMask shown = entry.triangles(meshlet, layer_ != Layer::kOpaque);
  if (!shown.any()) return 0;
  if (ring_.full() || palettes_.size() + entry.look->palette.size() > std::size_t{kRowTexels} * kPaletteRows) finish();
  const Meshlet& stored = entry.node->geometry.meshlets[meshlet];
  const Kind kind = stored.kind == SurfaceKind::kStrands                          ? Kind::kStrands
                    : stored.kind == SurfaceKind::kSolid && entry.backFacesHidden ? Kind::kSolid
                                                                                  : Kind::kTwoSided;
  const std::size_t triangles =
      layer_ == Layer::kGlass && kind != Kind::kStrands ? kMaxMeshletTriangles : stored.triangleCount;
  const std::uint32_t first = ring_.place(*entry.node, meshlet);
  waiting_[static_cast<std::size_t>(kind)][(triangles - 1) / kStepTriangles].push_back(
      {first, first + stored.vertexCount, placePalette(*entry.look), 0, shown, entry.pose.offset, entry.pose.turn,
       entry.pose.shift});
  return stored.counted(static_cast<std::uint32_t>(shown.count()));
}

void MeshletPainter::draw(Kind kind, std::size_t triangles, std::span<const Instance> instances) const {
  fill(GL_ARRAY_BUFFER, instances_, instances, GL_STREAM_DRAW);
  const auto corners = static_cast<GLsizei>(3 * triangles);
  const auto count = static_cast<GLsizei>(instances.size());
  if (kind == Kind::kStrands) return glDrawElementsInstanced(GL_TRIANGLES, corners, GL_UNSIGNED_SHORT, nullptr, count);
  glDrawArraysInstanced(GL_TRIANGLES, 0, corners, count);
}

void MeshletPainter::finish() {
  if (palettes_.empty()) return;
  ring_.upload();
  const std::size_t rows = (palettes_.size() + kRowTexels - 1) / kRowTexels;
  palettes_.resize(rows * kRowTexels);
  activate(Unit::kPalettes);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, kRowTexels, static_cast<GLsizei>(rows), GL_RG_INTEGER, GL_UNSIGNED_INT,
                  palettes_.data());
  palettes_.clear();
  palettePlaces_.clear();

  glBindVertexArray(array_.name());
  for (const Kind kind : {Kind::kStrands, Kind::kTwoSided, Kind::kSolid}) {
    (kind == Kind::kStrands ? strands_ : triangles_).use();
    if (kind == Kind::kSolid) glEnable(GL_CULL_FACE);
    for (std::size_t size = 0; size < kSizes; ++size) {
      std::vector<Instance>& instances = waiting_[static_cast<std::size_t>(kind)][size];
      if (!instances.empty()) draw(kind, (size + 1) * kStepTriangles, instances);
      instances.clear();
    }
  }
  glDisable(GL_CULL_FACE);
}

}  // namespace gangway::viewer::web::webgl
