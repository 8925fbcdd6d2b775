#include "libpack/share/template.h"

#include <algorithm>
#include <glm/gtc/quaternion.hpp>

#include "formats/store/placement.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kVerticesPerNormal = 5;
/// About two degrees.
constexpr float kMostNormalChord = 0.035F;

std::vector<glm::dvec3> pointsOf(std::span<const PlacedMesh> meshes) {
  std::vector<glm::dvec3> points;
  points.reserve(meshes[0].mesh.positions.size());
  for (const PlacedMesh& placed : meshes) {
    for (const glm::dvec3& position : placed.mesh.positions) points.push_back(placed.place(position));
  }
  return points;
}

std::vector<glm::vec3> someNormalsOf(std::span<const PlacedMesh> meshes) {
  std::vector<glm::vec3> normals;
  for (const PlacedMesh& placed : meshes) {
    const glm::mat3 matrix = placed.normalMatrix();
    for (std::size_t i = 0; i < placed.mesh.normals.size(); i += kVerticesPerNormal) {
      const glm::vec3 normal = glm::normalize(matrix * placed.mesh.normals[i]);
      normals.push_back(std::isfinite(normal.x + normal.y + normal.z) ? normal : glm::vec3(0));
    }
  }
  return normals;
}

/// Not finite if the points lie in a line.
glm::dmat3 frameOf(const std::array<glm::dvec3, 3>& points) {
  const glm::dvec3 along = glm::normalize(points[1] - points[0]);
  const glm::dvec3 up = glm::normalize(glm::cross(along, points[2] - points[0]));
  return {along, glm::cross(up, along), up};
}

}  // namespace

Template::Template(std::span<const PlacedMesh> meshes, const Grid& grid)
    : points_(pointsOf(meshes)), normals_(someNormalsOf(meshes)) {
  const auto farthest = [&](const auto& distanceOf) {
    return static_cast<std::uint64_t>(std::ranges::max_element(points_, {}, distanceOf) - points_.begin());
  };
  anchors_[0] = farthest([&](const glm::dvec3& point) { return glm::distance(point, points_[0]); });
  const glm::dvec3 start = points_[anchors_[0]];
  anchors_[1] = farthest([&](const glm::dvec3& point) { return glm::distance(point, start); });
  const glm::dvec3 along = points_[anchors_[1]] - start;
  anchors_[2] = farthest([&](const glm::dvec3& point) { return glm::length(glm::cross(along, point - start)); });
  anchorPoints_ = {start, points_[anchors_[1]], points_[anchors_[2]]};
  for (glm::dvec3& point : points_) point = grid.metresOf(grid.snap(point));
}

Template::Template(ByteReader& in)
    : points_(in.array<glm::dvec3>()),
      normals_(in.array<glm::vec3>()),
      anchors_(in.fixed<decltype(anchors_)>()),
      anchorPoints_(in.fixed<decltype(anchorPoints_)>()) {}

void Template::encode(ByteWriter& out) const {
  out.array(points_);
  out.array(normals_);
  out.fixed(anchors_);
  out.fixed(anchorPoints_);
}

std::optional<Placement> Template::fit(std::span<const PlacedMesh> meshes, double toleranceMetres) const {
  const std::vector<glm::dvec3> points = pointsOf(meshes);
  const std::vector<glm::vec3> normals = someNormalsOf(meshes);
  if (points.size() != points_.size() || normals.size() != normals_.size()) return std::nullopt;

  const std::array anchors{points[anchors_[0]], points[anchors_[1]], points[anchors_[2]]};
  const glm::quat turn(glm::quat_cast(frameOf(anchors) * glm::transpose(frameOf(anchorPoints_))));
  if (!std::isfinite(turn.x + turn.y + turn.z + turn.w)) return std::nullopt;
  Placement placement{.rotation = {turn.x, turn.y, turn.z, turn.w}};
  const glm::dmat3 rotation = rotationOf(placement);
  placement.translation = (anchors[0] + anchors[1]) / 2.0 - rotation * (anchorPoints_[0] + anchorPoints_[1]) / 2.0;

  for (std::size_t i = 0; i < points.size(); ++i) {
    const glm::dvec3 miss = rotation * points_[i] + (placement.translation - points[i]);
    if (!(glm::dot(miss, miss) <= toleranceMetres * toleranceMetres)) return std::nullopt;
  }
  const glm::mat3 roughRotation(rotation);
  for (std::size_t i = 0; i < normals.size(); ++i) {
    if (glm::distance(roughRotation * normals_[i], normals[i]) > kMostNormalChord) return std::nullopt;
  }
  return placement;
}

}  // namespace gangway::packing
