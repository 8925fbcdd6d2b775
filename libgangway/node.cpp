#include "libgangway/node.h"

#include "libgangway/translation.h"

namespace gangway::v1 {
namespace {

std::array<float, 3> arrayOf(const glm::vec3& vector) { return {vector.x, vector.y, vector.z}; }

}  // namespace

Node::Node(std::shared_ptr<const State> state) : state_(std::move(state)) {}

std::uint64_t Node::id() const { return state_->id; }
Box Node::bounds() const { return {publicOf(state_->bounds.min), publicOf(state_->bounds.max)}; }
double Node::errorMetres() const { return state_->node.errorMetres; }
std::size_t Node::triangleCount() const { return state_->node.geometry.triangles.size(); }

Mesh Node::mesh() const {
  const paging::PagedNode& node = state_->node;
  const Geometry& geometry = node.geometry;
  const glm::mat3 rotation(state_->page->rotation);
  Mesh mesh{.origin = publicOf(node.metresOf(glm::vec3(0)))};
  mesh.positions.reserve(geometry.vertices.size());
  mesh.normals.reserve(geometry.vertices.size());
  mesh.colours.reserve(geometry.vertices.size());
  mesh.parts.reserve(geometry.vertices.size());
  for (const Vertex& vertex : geometry.vertices) {
    const Paint paint = node.paint(vertex.paint);
    mesh.positions.push_back(arrayOf(state_->page->rotation * glm::dvec3(vertex.position)));
    mesh.normals.push_back(arrayOf(rotation * unpackNormal(vertex.normal)));
    mesh.colours.push_back(publicOf(paint.colour));
    mesh.parts.push_back(paint.part);
  }
  mesh.triangles.reserve(geometry.triangles.size());
  for (const Meshlet& meshlet : geometry.meshlets) {
    const std::uint32_t first = meshlet.firstVertex;
    for (const auto& [a, b, c] : std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount)) {
      mesh.triangles.push_back({first + a, first + b, first + c});
    }
  }
  return mesh;
}

}  // namespace gangway::v1
