#include "libpack/import/mesh/common/face_writer.h"

#include <fmt/core.h>

#include "libpack/import/mesh/common/limits.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/common/triangulate.h"

namespace gangway {
namespace {

constexpr std::size_t kRecentVertices = 1 << 16;

Colour meanOf(Colour a, Colour b, Colour c) {
  const auto mean = [](int x, int y, int z) { return static_cast<std::uint8_t>((x + y + z + 1) / 3); };
  return {mean(a.red, b.red, c.red), mean(a.green, b.green, c.green), mean(a.blue, b.blue, c.blue),
          mean(a.alpha, b.alpha, c.alpha)};
}

Colour textureColour(const Corner& a, const Corner& b, const Corner& c, const Finish& finish) {
  const auto fromTop = [](const glm::vec2& point) { return glm::dvec2(point.x, 1 - point.y); };
  const glm::dvec4 linear =
      a.texturePoint && b.texturePoint && c.texturePoint
          ? finish.texture->meanOver({fromTop(*a.texturePoint), fromTop(*b.texturePoint), fromTop(*c.texturePoint)},
                                     finish.wraps)
          : finish.texture->mean();
  Colour colour = colourFromLinear(linear);
  colour.alpha = finish.colour.alpha;
  return colour;
}

Colour colourOf(const Corner& a, const Corner& b, const Corner& c, const Finish& finish) {
  if (finish.texture) return textureColour(a, b, c, finish);
  if (!a.colour || !b.colour || !c.colour) return finish.colour;
  Colour colour = meanOf(*a.colour, *b.colour, *c.colour);
  colour.alpha = static_cast<std::uint8_t>((colour.alpha * finish.colour.alpha + 127) / 255);
  return colour;
}

}  // namespace

FaceWriter::FaceWriter(VertexTables& tables, std::function<void(Mesh)> take)
    : tables_(tables), take_(std::move(take)), recent_(kRecentVertices) {}

inline std::uint32_t FaceWriter::vertexOf(const Corner& corner) {
  std::uint32_t& vertex = recent_[corner.position % kRecentVertices];
  if (vertex >= keys_.size() || keys_[vertex].position != corner.position || keys_[vertex].normal != corner.normal) {
    vertex = addVertex(corner);
  }
  return vertex;
}

std::uint32_t FaceWriter::addVertex(const Corner& corner) {
  if (corner.normal != Corner::kNoNormal) {
    mesh_.normals.resize(keys_.size());
    mesh_.normals.push_back(tables_.normals.at(corner.normal));
  }
  mesh_.positions.push_back(tables_.positions.at(corner.position));
  keys_.push_back({corner.position, corner.normal});
  return keys_.size() - 1;
}

void FaceWriter::addTriangle(const Corner& a, const Corner& b, const Corner& c, const Finish& finish) {
  mesh_.indices.push_back(vertexOf(a));
  mesh_.indices.push_back(vertexOf(b));
  mesh_.indices.push_back(vertexOf(c));
  colourLastTriangle(mesh_, colourOf(a, b, c, finish));
  if (mesh_.indices.size() == kMeshBatchTriangles * 3) flush();
}

void FaceWriter::addFace(std::span<const Corner> corners, const Finish& finish) {
  if (corners.size() == 3) return addTriangle(corners[0], corners[1], corners[2], finish);
  checkCornerCount(corners.size());
  polygon_.clear();
  for (const Corner& corner : corners) polygon_.push_back(tables_.positions.at(corner.position));
  triangulate(polygon_, triangles_);
  for (std::size_t i = 0; i + 2 < triangles_.size(); i += 3) {
    addTriangle(corners[triangles_[i]], corners[triangles_[i + 1]], corners[triangles_[i + 2]], finish);
  }
}

void FaceWriter::flush() {
  if (mesh_.indices.empty()) return;
  if (!mesh_.normals.empty()) mesh_.normals.resize(keys_.size());
  take_(mesh_);
  clearKeepingRoom(mesh_);
  keys_.clear();
}

void checkCornerCount(std::uint64_t corners) {
  if (corners <= kMaxPolygonCorners) return;
  throw BadContent(fmt::format("a polygon has more than the limit of {} corners", kMaxPolygonCorners));
}

}  // namespace gangway
