#include "formats/store/far_field.h"

#include <meshoptimizer.h>
#include <algorithm>
#include <bit>

#include "formats/store/meshopt_codec.h"

namespace gangway::inline formats {
namespace {

unsigned char* rawBytes(Bytes& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }

void encodeMesh(const DepthMesh& mesh, ByteWriter& out) {
  out.varint(mesh.indices.size() / 3);
  if (mesh.indices.empty()) return;
  out.varint(mesh.vertices.size());
  out.array(encodeVertexBuffer(std::as_bytes(std::span(mesh.vertices)), sizeof(DepthMesh::Vertex)));
  out.array(encodeIndexBuffer(mesh.indices, mesh.vertices.size()));
  out.raw(mesh.texture);
}

DepthMesh decodeMesh(ByteReader& in, int sideTexels) {
  DepthMesh mesh;
  // The index codec takes a byte for each triangle at the least.
  mesh.indices.resize(3 * in.count());
  if (mesh.indices.empty()) return mesh;
  mesh.vertices.resize(in.varintUpTo(mesh.indices.size()));
  require(!mesh.vertices.empty(), "a depth mesh has no vertices");
  auto bytes = in.array<std::byte>();
  require(meshopt_decodeVertexBuffer(mesh.vertices.data(), mesh.vertices.size(), sizeof(DepthMesh::Vertex),
                                     rawBytes(bytes), bytes.size()) == 0,
          "a depth mesh's vertices do not decode");
  bytes = in.array<std::byte>();
  require(meshopt_decodeIndexBuffer(mesh.indices.data(), mesh.indices.size(), rawBytes(bytes), bytes.size()) == 0,
          "a depth mesh's triangles do not decode");
  require(std::ranges::max(mesh.indices) < mesh.vertices.size(), "a depth mesh lacks a vertex");
  for (const DepthMesh::Vertex& vertex : mesh.vertices)
    require(std::max(vertex.x, vertex.y) <= sideTexels, "a depth mesh runs off its face");
  const std::span<const std::byte> texture = in.raw(textureBytes(sideTexels));
  mesh.texture.assign(texture.begin(), texture.end());
  return mesh;
}

}  // namespace

std::uint64_t FarField::triangles() const {
  std::uint64_t sum = 0;
  for (const DepthMesh& mesh : faces) sum += mesh.indices.size() / 3;
  return sum;
}

std::uint64_t FarField::decodedBytes() const {
  std::uint64_t sum = 0;
  for (const DepthMesh& mesh : faces)
    sum += std::span(mesh.vertices).size_bytes() + std::span(mesh.indices).size_bytes() + mesh.texture.size();
  return sum;
}

void encodeFarField(const FarField& field, ByteWriter& out) {
  out.fixed(field.cullBox);
  out.fixed(field.nearestMetres);
  out.varint(static_cast<std::uint64_t>(field.sideTexels));
  for (const DepthMesh& mesh : field.faces) encodeMesh(mesh, out);
}

FarField decodeFarField(ByteReader& in) {
  FarField field{in.fixed<Box>(), in.fixed<float>(), static_cast<int>(in.varintUpTo(kMostSideTexels))};
  const Box world{glm::dvec3(-kMaxCoordinate), glm::dvec3(kMaxCoordinate)};
  require(world.contains(field.cullBox) && field.nearestMetres >= 1e-3F &&
              field.nearestMetres <= field.cullBox.size().x / 2,
          "its cull box is impossible");
  require(field.sideTexels >= kLeastSideTexels && std::has_single_bit(static_cast<unsigned>(field.sideTexels)),
          "its textures' size is impossible");
  for (DepthMesh& mesh : field.faces) mesh = decodeMesh(in, field.sideTexels);
  require(in.atEnd(), "stray bytes follow its depth meshes");
  return field;
}

}  // namespace gangway::inline formats
