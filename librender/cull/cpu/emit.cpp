#include "librender/cull/cpu/emit.h"

#include "librender/cull/cpu/depth_tile.h"

namespace gangway {
namespace {

void emitClipped(const NodeInView& node, const Meshlet& meshlet, const MeshletTriangle& triangle, const Lens& lens,
                 const Shading& shading, ScreenMesh& mesh) {
  const std::array<glm::vec3, 3> corners = node.cornersOf(meshlet, triangle);
  ClippedTriangle clipped;
  clipTriangle(corners, lens, {{0, 0}, lens.sizePixels - 1}, clipped);
  const bool back = glm::dot(glm::cross(corners[1] - corners[0], corners[2] - corners[0]), corners[0] - lens.eye) > 0;
  glm::mat3 colours(0);
  std::uint8_t alpha = 0;
  for (int k = 0; k < 3; ++k) {
    const Vertex& vertex = node.verticesOf(meshlet)[triangle[k]];
    const Colour lit = shading.lit(node.palette[vertex.paint], vertex.normal, back);
    colours[k] = {lit.red, lit.green, lit.blue};
    alpha = lit.alpha;
  }
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  for (std::uint32_t i = 0; i < clipped.count; ++i) {
    const glm::u8vec3 colour(glm::clamp(colours * clipped.corners[i].weights + 0.5F, 0.0F, 255.0F));
    mesh.vertices.push_back({unsnap(clipped.corners[i].point, lens), {colour.x, colour.y, colour.z, alpha}});
    if (i >= 2) mesh.indices.insert(mesh.indices.end(), {first, first + i - 1, first + i});
  }
}

}  // namespace

void emitMeshlet(const NodeInView& node, const Meshlet& meshlet, const TriangleMask& visible, const Lens& lens,
                 const Shading& shading, ScreenMesh& mesh) {
  const std::span<const Vertex> vertices = node.verticesOf(meshlet);
  ScreenMeshlet screen;
  projectVertices(vertices, *node.entry, lens, screen);
  // One more than the index that each side of each vertex has been given.
  std::array<std::array<std::uint32_t, kMaxMeshletVertices>, 2> numbers{};
  visible.forEach([&](std::uint32_t index) {
    const MeshletTriangle& triangle = node.trianglesOf(meshlet)[index];
    const auto& [a, b, c] = triangle;
    if (std::min({screen.x[a], screen.x[b], screen.x[c]}) == ScreenMeshlet::kNeedsClipping) {
      return emitClipped(node, meshlet, triangle, lens, shading, mesh);
    }
    const bool back = signedArea(screen[a], screen[b], screen[c]) < 0;
    for (const std::uint8_t corner : triangle) {
      std::uint32_t& number = numbers[back ? 1 : 0][corner];
      if (number == 0) {
        const Vertex& vertex = vertices[corner];
        mesh.vertices.push_back(
            {unsnap(screen[corner], lens), shading.lit(node.palette[vertex.paint], vertex.normal, back)});
        number = static_cast<std::uint32_t>(mesh.vertices.size());
      }
      mesh.indices.push_back(number - 1);
    }
  });
}

}  // namespace gangway
