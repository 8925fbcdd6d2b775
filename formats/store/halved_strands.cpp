#include "formats/store/halved_strands.h"

#include <algorithm>

#include "formats/store/geometry_codec.h"

namespace gangway::inline formats {

void halveStrands(Geometry& geometry) {
  // Strands come last.
  const auto first = std::ranges::find(geometry.meshlets, SurfaceKind::kStrands, &Meshlet::kind);
  if (first == geometry.meshlets.end()) return;
  const std::size_t start = first->firstVertex;
  std::vector<Vertex> vertices;
  vertices.reserve(start + (geometry.vertices.size() - start) / 2);
  vertices.assign(geometry.vertices.begin(), geometry.vertices.begin() + static_cast<std::ptrdiff_t>(start));
  for (std::size_t i = start; i < geometry.vertices.size(); i += 2) vertices.push_back(geometry.vertices[i]);
  geometry.vertices = std::move(vertices);
  geometry.triangles.resize(first->firstTriangle);
  geometry.triangles.shrink_to_fit();
  for (Meshlet& meshlet : std::span(first, geometry.meshlets.end())) {
    meshlet.firstVertex = static_cast<std::uint32_t>(start + (meshlet.firstVertex - start) / 2);
    meshlet.vertexCount /= 2;
  }
}

DecodedSize savedByHalving(std::span<const std::byte> packed) {
  try {
    ByteReader in(packed);
    const std::uint64_t strands = countStrands(in);
    return {strands * kStrandVertices / 2, strands * kStrandTriangles};
  } catch (const MalformedData&) {
    return {};
  }
}

std::span<const MeshletTriangle> trianglesOf(const Geometry& geometry, const Meshlet& meshlet) {
  static constexpr auto kOfStrands = [] {
    std::array<MeshletTriangle, kMaxMeshletStrands * kStrandTriangles> triangles{};
    for (std::size_t i = 0; i < triangles.size(); ++i) triangles[i] = strandTriangle(i);
    return triangles;
  }();
  if (meshlet.kind == SurfaceKind::kStrands) return std::span(kOfStrands).first(meshlet.triangleCount);
  return std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount);
}

}  // namespace gangway::inline formats
