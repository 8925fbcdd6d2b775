#include "librender/cull/cpu/emit.h"

#include "librender/cull/cpu/depth_tile.h"

namespace gangway {

MeshletEmitter::MeshletEmitter(const MeshletInView& meshlet, const Lens& lens, const Shading& shading,
                               std::vector<ScreenMesh::Vertex>& vertices)
    : meshlet_(meshlet), lens_(lens), shading_(shading), out_(vertices) {
  projectVertices(meshlet.vertices(), *meshlet.node->entry, lens, screen_);
}

std::span<const std::uint32_t> MeshletEmitter::emitClipped(const MeshletTriangle& triangle) {
  const std::array<glm::vec3, 3> corners = meshlet_.cornersOf(triangle);
  ClippedTriangle clipped;
  clipTriangle(corners, lens_, {{0, 0}, lens_.sizePixels - 1}, clipped);
  const bool back = glm::dot(glm::cross(corners[1] - corners[0], corners[2] - corners[0]), corners[0] - lens_.eye) > 0;
  glm::mat3 colours(0);
  std::uint8_t alpha = 0;
  for (int k = 0; k < 3; ++k) {
    const Vertex& vertex = meshlet_.vertices()[triangle[k]];
    const Colour lit = shading_.lit(meshlet_.node->palette[vertex.paint], vertex.normal, back);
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
  const MeshletTriangle& triangle = meshlet_.triangles()[index];
  const auto& [a, b, c] = triangle;
  if (std::min({screen_.x[a], screen_.x[b], screen_.x[c]}) == ScreenMeshlet::kNeedsClipping)
    return emitClipped(triangle);
  const bool back = signedArea(screen_[a], screen_[b], screen_[c]) < 0;
  for (std::size_t k = 0; k < 3; ++k) {
    std::uint32_t& number = numbers_[back ? 1 : 0][triangle[k]];
    if (number == 0) {
      const Vertex& vertex = meshlet_.vertices()[triangle[k]];
      out_.push_back({unsnap(screen_[triangle[k]], lens_),
                      shading_.lit(meshlet_.node->palette[vertex.paint], vertex.normal, back)});
      number = static_cast<std::uint32_t>(out_.size());
    }
    indices_[k] = number - 1;
  }
  return std::span(indices_).first(3);
}

}  // namespace gangway
