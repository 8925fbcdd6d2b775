#include "libpack/import/cad/geometry/meshes.h"

#include <algorithm>
#include <array>
#include <glm/matrix.hpp>
#include <map>

namespace gangway::packing {
namespace {

std::vector<Colour> colourOfEachTriangle(const Mesh& mesh) {
  return mesh.triangleColours.empty() ? std::vector(mesh.indices.size() / 3, mesh.colour) : mesh.triangleColours;
}

}  // namespace

void transformMesh(Mesh& mesh, const glm::dmat4& placement) {
  for (glm::dvec3& position : mesh.positions) position = placement * glm::dvec4(position, 1);
  const glm::dmat3 linear(placement);
  const glm::dmat3 forNormals = glm::transpose(glm::inverse(linear));
  for (glm::vec3& normal : mesh.normals) {
    if (normal != glm::vec3(0)) normal = glm::normalize(forNormals * glm::dvec3(normal));
  }
  if (glm::determinant(linear) < 0) reverseWinding(mesh);
}

void appendMesh(Mesh& mesh, const Mesh& more) {
  if (more.indices.empty()) return;
  if (mesh.indices.empty()) mesh.colour = more.colour;
  if (mesh.colour != more.colour || !mesh.triangleColours.empty() || !more.triangleColours.empty()) {
    if (mesh.triangleColours.empty()) mesh.triangleColours = colourOfEachTriangle(mesh);
    const std::vector<Colour> colours = colourOfEachTriangle(more);
    mesh.triangleColours.insert(mesh.triangleColours.end(), colours.begin(), colours.end());
  }
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  for (const std::uint32_t index : more.indices) mesh.indices.push_back(first + index);
  mesh.positions.insert(mesh.positions.end(), more.positions.begin(), more.positions.end());
  if (mesh.normals.empty() && more.normals.empty()) return;
  mesh.normals.resize(first, glm::vec3(0));
  mesh.normals.insert(mesh.normals.end(), more.normals.begin(), more.normals.end());
  mesh.normals.resize(mesh.positions.size(), glm::vec3(0));
}

void reverseWinding(Mesh& mesh) {
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) std::swap(mesh.indices[i + 1], mesh.indices[i + 2]);
}

double signedVolume(const Mesh& mesh) {
  double sixfold = 0;
  // Measured from a vertex, since the origin may be kilometres away.
  const auto corner = [&](std::size_t i) { return mesh.positions[mesh.indices[i]] - mesh.positions[mesh.indices[0]]; };
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    sixfold += glm::dot(corner(i), glm::cross(corner(i + 1), corner(i + 2)));
  }
  return sixfold / 6;
}

Box boundsOf(const Mesh& mesh) {
  Box bounds;
  for (const std::uint32_t index : mesh.indices) bounds.add(mesh.positions[index]);
  return bounds;
}

Mesh welded(const Mesh& mesh) {
  Mesh result{.colour = mesh.colour};
  std::map<std::array<double, 3>, std::uint32_t> vertexAt;
  const auto weld = [&](std::size_t corner) {
    const glm::dvec3& position = mesh.positions[mesh.indices[corner]];
    const auto [found, isNew] = vertexAt.try_emplace({position.x, position.y, position.z}, result.positions.size());
    if (isNew) result.positions.push_back(position);
    return found->second;
  };
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    const std::array corners{weld(i), weld(i + 1), weld(i + 2)};
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;
    result.indices.insert(result.indices.end(), corners.begin(), corners.end());
    if (!mesh.triangleColours.empty()) result.triangleColours.push_back(mesh.triangleColours[i / 3]);
  }
  return result;
}

bool isClosed(const Mesh& mesh) {
  std::vector<std::uint64_t> forward;
  std::vector<std::uint64_t> backward;
  for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
    const std::uint64_t from = mesh.indices[i];
    const std::uint64_t to = mesh.indices[i % 3 == 2 ? i - 2 : i + 1];
    forward.push_back(from << 32 | to);
    backward.push_back(to << 32 | from);
  }
  std::ranges::sort(forward);
  std::ranges::sort(backward);
  return forward == backward;
}

}  // namespace gangway::packing
