#include "libgangway/node.h"

#include "formats/store/strand.h"
#include "libgangway/translation.h"

namespace gangway::v1 {
namespace {

std::array<float, 3> arrayOf(const glm::vec3& vector) { return {vector.x, vector.y, vector.z}; }

}  // namespace

Node::Node(std::shared_ptr<const State> state) : state_(std::move(state)) {}

std::uint64_t Node::id() const { return state_->id; }
Box Node::bounds() const { return {publicOf(state_->bounds.min), publicOf(state_->bounds.max)}; }
double Node::errorMetres() const { return state_->node.errorMetres; }

std::size_t Node::triangleCount() const {
  std::size_t count = 0;
  for (const Meshlet& meshlet : state_->node.geometry.meshlets)
    count += meshlet.kind == SurfaceKind::kStrands ? meshlet.triangleCount / kStrandTriangles * kRodTriangles.size()
                                                   : meshlet.triangleCount;
  return count;
}

Mesh Node::mesh() const {
  const paging::PagedNode& node = state_->node;
  const Geometry& geometry = node.geometry;
  const glm::mat3 rotation(state_->page->rotation);
  Mesh mesh{.origin = publicOf(node.metresOf(glm::vec3(0)))};
  mesh.positions.reserve(geometry.vertices.size());
  mesh.normals.reserve(geometry.vertices.size());
  mesh.colours.reserve(geometry.vertices.size());
  mesh.parts.reserve(geometry.vertices.size());
  mesh.triangles.reserve(triangleCount());
  const auto add = [&](std::span<const Vertex> vertices, std::span<const MeshletTriangle> triangles) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (const Vertex& vertex : vertices) {
      const Paint paint = node.paint(vertex.paint);
      mesh.positions.push_back(arrayOf(state_->page->rotation * glm::dvec3(vertex.position)));
      mesh.normals.push_back(arrayOf(rotation * unpackNormal(vertex.normal)));
      mesh.colours.push_back(publicOf(paint.colour));
      mesh.parts.push_back(paint.part);
    }
    for (const auto& [a, b, c] : triangles) mesh.triangles.push_back({first + a, first + b, first + c});
  };
  for (const Meshlet& meshlet : geometry.meshlets) {
    const std::span vertices = std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount);
    if (meshlet.kind != SurfaceKind::kStrands) {
      add(vertices, std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount));
      continue;
    }
    for (std::size_t i = 0; i < vertices.size(); i += kStrandVertices)
      add(rodOf(vertices.subspan(i).first<kStrandVertices>(), geometry.paints[vertices[i].paint].section),
          kRodTriangles);
  }
  return mesh;
}

}  // namespace gangway::v1
