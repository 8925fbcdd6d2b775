#include "librender/raster/emit.h"

#include "formats/store/halved_strands.h"

namespace gangway::render::raster {

Optics opticsForGl(const Lens& lens) {
  return Optics(lens, glm::vec2(lens.sizePixels) / 2.0F + static_cast<float>(kGuardPixels));
}

MeshletEmitter::MeshletEmitter(const CutEntry& entry, std::uint32_t meshlet, const Optics& lens, const Shading& shading,
                               std::vector<ScreenMesh::Vertex>& vertices)
    : entry_(entry),
      meshlet_(entry.node->geometry.meshlets[meshlet]),
      lens_(lens),
      shading_(shading),
      out_(vertices),
      shown_(shownVertices(entry.node->geometry, meshlet_, entry.pose, lens, room_)) {
  projectVertices(shown_, entry.pose, entry.sectioned, lens, screen_);
}

Colour MeshletEmitter::litVertex(std::uint8_t index, bool back) const {
  const Vertex& vertex = shown_[index];
  return shading_.lit(entry_.look->palette[vertex.paint], entry_.pose.turned(vertex.normal),
                      back && meshlet_.kind != SurfaceKind::kStrands);
}

std::span<const std::uint32_t> MeshletEmitter::emitClipped(const MeshletTriangle& triangle) {
  const std::array<glm::vec3, 3> corners = cornersOf(triangle, shown_, entry_.pose);
  ClippedTriangle clipped;
  clipTriangle(corners, lens_, clipped);
  const bool back =
      glm::dot(glm::cross(corners[1] - corners[0], corners[2] - corners[0]), lens_.sightOf(corners[0])) > 0;
  glm::mat3 colours(0);
  std::uint8_t alpha = 0;
  for (int k = 0; k < 3; ++k) {
    const Colour lit = litVertex(triangle[k], back);
    colours[k] = {lit.red, lit.green, lit.blue};
    alpha = lit.alpha;
  }
  const auto first = static_cast<std::uint32_t>(out_.size());
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < clipped.count; ++i) {
    const glm::u8vec3 colour(glm::clamp(colours * clipped.corners[i].weights + 0.5F, 0.0F, 255.0F));
    out_.push_back({unsnap(clipped.corners[i].point, lens_), {colour.x, colour.y, colour.z, alpha}});
    if (i < 2) continue;
    for (const std::uint32_t corner : {0U, i - 1, i}) indices_[count++] = first + corner;
  }
  return std::span(indices_).first(count);
}

std::span<const std::uint32_t> MeshletEmitter::emit(std::uint32_t index) {
  const MeshletTriangle& triangle = trianglesOf(entry_.node->geometry, meshlet_)[index];
  const auto& [a, b, c] = triangle;
  if (std::min({screen_[a].x, screen_[b].x, screen_[c].x}) == ScreenVertex::kNeedsClipping)
    return emitClipped(triangle);
  const bool back = signedArea(screen_[a], screen_[b], screen_[c]) < 0;
  for (std::size_t k = 0; k < 3; ++k) {
    std::uint32_t& number = numbers_[back ? 1 : 0][triangle[k]];
    if (number == 0) {
      out_.push_back({unsnap(screen_[triangle[k]], lens_), litVertex(triangle[k], back)});
      number = static_cast<std::uint32_t>(out_.size());
    }
    indices_[k] = number - 1;
  }
  return std::span(indices_).first(3);
}

ScreenMesh emitWhole(const Cut& cut, std::span<const MeshletRef> meshlets, const Shading& shading) {
  const Optics optics = opticsForGl(cut.lens);
  ScreenMesh mesh;
  for (const MeshletRef& ref : meshlets) {
    const CutEntry& entry = cut.entries[ref.entry];
    MeshletEmitter emitter(entry, ref.meshlet, optics, shading, mesh.vertices);
    entry.opaqueTriangles(ref.meshlet).forEach([&](std::uint32_t triangle) {
      std::ranges::copy(emitter.emit(triangle), std::back_inserter(mesh.indices));
    });
  }
  mesh.runs.push_back({{{0, 0}, cut.lens.sizePixels - 1}, static_cast<std::uint32_t>(mesh.indices.size())});
  return mesh;
}

}  // namespace gangway::render::raster
