#include "libpack/import/cad/geometry/booleans.h"

#include <algorithm>
#include <carve/csg.hpp>
#include <glm/matrix.hpp>
#include <memory>

#include "libbase/process/isolated.h"
#include "libpack/import/cad/geometry/flat_faces.h"
#include "libpack/import/cad/geometry/meshes.h"

namespace gangway::packing {
namespace {

using Solid = std::unique_ptr<carve::mesh::MeshSet<3>>;

constexpr double kLeastGrowthMetres = 2e-5;
constexpr double kGrowthRangeMetres = 3e-5;
constexpr int kAttempts = 3;
/// Far above what the largest real element takes.
constexpr int kProcessorSeconds = 60;

/// No two tools grow alike, so that their faces do not coincide either.
double growthOf(std::size_t serial) {
  constexpr double kGoldenRatio = 0.6180339887498949;
  return kLeastGrowthMetres + kGrowthRangeMetres * std::fmod(kGoldenRatio * static_cast<double>(serial), 1);
}

/// Moves each vertex to where the planes around it would meet if each moved outwards.
Mesh grown(Mesh mesh, double metres) {
  // A little of the identity picks the shortest move where fewer than three planes meet.
  std::vector<glm::dmat3> planes(mesh.positions.size(), glm::dmat3(1e-5));
  std::vector<glm::dvec3> pushes(mesh.positions.size(), glm::dvec3(0));
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    const Loop triangle(&mesh.indices[i], &mesh.indices[i] + 3);
    const glm::dvec3 area = areaVector(mesh.positions, triangle);
    if (glm::length(area) < kLeastGrowthMetres * kLeastGrowthMetres) continue;
    const glm::dvec3 normal = glm::normalize(area);
    for (const std::uint32_t corner : triangle) {
      planes[corner] += glm::outerProduct(normal, normal);
      pushes[corner] += normal;
    }
  }
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
    const glm::dvec3 move = glm::inverse(planes[i]) * pushes[i];
    // The tip of a thin wedge would otherwise shoot out.
    constexpr double kLongestMove = 4;
    mesh.positions[i] += move * (metres / std::max(1.0, glm::length(move) / kLongestMove));
  }
  return mesh;
}

/// Welded, wound outwards and measured from `origin`. Nothing unless it is closed.
std::optional<Mesh> prepared(const Mesh& mesh, const glm::dvec3& origin) {
  Mesh result = welded(mesh);
  if (!isClosed(result)) return std::nullopt;
  for (glm::dvec3& position : result.positions) position -= origin;
  if (signedVolume(result) < 0) reverseWinding(result);
  return result;
}

Solid toCarve(const Mesh& mesh) {
  std::vector<carve::geom3d::Vector> points;
  points.reserve(mesh.positions.size());
  for (const glm::dvec3& point : mesh.positions) points.push_back(carve::geom::VECTOR(point.x, point.y, point.z));
  std::vector<int> faces;
  for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
    if (i % 3 == 0) faces.push_back(3);
    faces.push_back(static_cast<int>(mesh.indices[i]));
  }
  return std::make_unique<carve::mesh::MeshSet<3>>(points, mesh.indices.size() / 3, faces);
}

std::optional<Mesh> fromCarve(const carve::mesh::MeshSet<3>& solid) {
  std::vector<glm::dvec3> positions;
  positions.reserve(solid.vertex_storage.size());
  for (const auto& vertex : solid.vertex_storage) positions.emplace_back(vertex.v.x, vertex.v.y, vertex.v.z);
  std::vector<Loop> faces;
  for (const auto* shell : solid.meshes) {
    for (const auto* face : shell->faces) {
      Loop& loop = faces.emplace_back();
      for (const auto& edge : *face)
        loop.push_back(static_cast<std::uint32_t>(edge.vert - solid.vertex_storage.data()));
    }
  }
  return meshOfJoinedFaces(positions, faces);
}

/// Null if Carve fails, which it may do by leaving a hole.
Solid applyOnce(const Solid& solid, Boolean operation, const Mesh& tool) {
  try {
    const auto code = operation == Boolean::kSubtract ? carve::csg::CSG::A_MINUS_B : carve::csg::CSG::INTERSECTION;
    Solid result(
        carve::csg::CSG().compute(solid.get(), toCarve(tool).get(), code, nullptr, carve::csg::CSG::CLASSIFY_EDGE));
    return result && result->isClosed() ? std::move(result) : nullptr;
  } catch (const carve::exception&) {
    return nullptr;
  }
}

Bytes bytesOf(std::span<const Mesh> meshes) {
  ByteWriter out;
  for (const Mesh& mesh : meshes) {
    out.array(mesh.positions);
    out.array(mesh.indices);
  }
  return out.bytes();
}

std::vector<Mesh> meshesIn(std::span<const std::byte> bytes) {
  std::vector<Mesh> meshes;
  for (ByteReader in(bytes); !in.atEnd();)
    meshes.push_back({.positions = in.array<glm::dvec3>(), .indices = in.array<std::uint32_t>()});
  return meshes;
}

/// The first mesh is the solid, and the rest are the tools. It gives one mesh, or none if it fails. Carve may also
/// crash or never end, so this is called in isolation.
template <Boolean kOperation>
Bytes applyAll(std::span<const std::byte> input) {
  const std::vector<Mesh> meshes = meshesIn(input);
  // The sweeps want Carve's default. This is the child's own copy.
  carve::setEpsilon(1e-9);
  Solid solid = toCarve(meshes.front());
  std::size_t serial = 0;
  for (const Mesh& tool : std::span(meshes).subspan(1)) {
    if (solid->meshes.empty()) break;
    Solid result;
    for (int attempt = 0; attempt < kAttempts && !result; ++attempt) {
      result = applyOnce(solid, kOperation, grown(tool, growthOf(++serial)));
    }
    if (!result) return {};
    solid = std::move(result);
  }
  const std::optional<Mesh> mesh = fromCarve(*solid);
  return mesh ? bytesOf({&*mesh, 1}) : Bytes{};
}

}  // namespace

std::optional<Mesh> applyBoolean(const Mesh& solid, Boolean operation, const std::vector<Mesh>& tools) {
  const Box bounds = boundsOf(solid);
  const glm::dvec3 origin = glm::round(bounds.centre());
  std::vector<Mesh> nearTools;
  for (const Mesh& tool : tools) {
    // A tool that only touches takes nothing away.
    if (!boundsOf(tool).grown(-kLeastGrowthMetres).overlaps(bounds)) {
      if (operation == Boolean::kIntersect) return Mesh{};
      continue;
    }
    std::optional<Mesh> closed = prepared(tool, origin);
    if (!closed) return std::nullopt;
    nearTools.push_back(std::move(*closed));
  }
  if (nearTools.empty()) return solid;
  const std::optional<Mesh> start = prepared(solid, origin);
  if (!start) return std::nullopt;

  nearTools.insert(nearTools.begin(), *start);
  const IsolatedFunction apply =
      operation == Boolean::kSubtract ? applyAll<Boolean::kSubtract> : applyAll<Boolean::kIntersect>;
  const std::optional<Bytes> reply = callIsolated(apply, bytesOf(nearTools), kProcessorSeconds);
  if (!reply || reply->empty()) return std::nullopt;
  Mesh result = std::move(meshesIn(*reply).front());
  // Carve can keep the wrong side and still give a closed mesh.
  const double slack = kLeastGrowthMetres * bounds.area();
  if (signedVolume(result) > signedVolume(*start) + slack || signedVolume(result) < -slack) return std::nullopt;
  for (glm::dvec3& position : result.positions) position += origin;
  result.colour = solid.colour;
  return result;
}

}  // namespace gangway::packing
