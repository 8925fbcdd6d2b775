#include "bench/scenes/mesh.h"

#include <algorithm>
#include <cmath>

namespace gangway::bench {
namespace {

using glm::vec3;

/// A pipe's bends have this many times its own radius.
constexpr float kBendRadii = 1.5F;
/// A dished end rises by this share of the vessel's radius.
constexpr float kDishDepth = 0.5F;
/// Z will not serve to find a direction across a line that is steeper than this.
constexpr float kSteepest = 0.9F;

float angleOf(int step, float steps, float whole) { return whole * static_cast<float>(step) / steps; }

}  // namespace

std::uint32_t Mesh::addVertex(vec3 position, vec3 normal) {
  positions.push_back(position);
  normals.push_back(normal);
  return static_cast<std::uint32_t>(positions.size() - 1);
}

void Mesh::addQuad(std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
  indices.insert(indices.end(), {a, b, c, a, c, d});
}

void Mesh::addBox(vec3 low, vec3 high) {
  for (int axis = 0; axis < 3; ++axis) {
    for (int side = 0; side < 2; ++side) {
      const int u = (axis + 2 - side) % 3;
      const int v = (axis + 1 + side) % 3;
      vec3 normal{0};
      normal[axis] = side == 1 ? 1 : -1;
      vec3 corner = low;
      corner[axis] = side == 1 ? high[axis] : low[axis];
      const std::uint32_t first = addVertex(corner, normal);
      corner[u] = high[u];
      addVertex(corner, normal);
      corner[v] = high[v];
      addVertex(corner, normal);
      corner[u] = low[u];
      addVertex(corner, normal);
      addQuad(first, first + 1, first + 2, first + 3);
    }
  }
}

void Mesh::addSweep(const std::vector<vec3>& line, const std::vector<float>& radii, int sides) {
  const std::size_t first = positions.size();
  const std::size_t last = line.size() - 1;
  // Each ring starts from the one before, so that the tube does not twist.
  vec3 across{0};
  for (std::size_t i = 0; i <= last; ++i) {
    const std::size_t before = i > 0 ? i - 1 : 0;
    const std::size_t after = std::min(i + 1, last);
    const vec3 along = glm::normalize((i > 0 ? glm::normalize(line[i] - line[before]) : vec3{0}) +
                                      (i < last ? glm::normalize(line[after] - line[i]) : vec3{0}));
    if (i == 0) across = glm::cross(along, std::abs(along.z) < kSteepest ? kZ : kX);
    across = glm::normalize(across - along * glm::dot(across, along));
    const float slope = (radii[before] - radii[after]) / glm::distance(line[before], line[after]);
    for (int side = 0; side < sides; ++side) {
      const float angle = angleOf(side, sides, 2 * kPi);
      const vec3 out = across * std::cos(angle) + glm::cross(along, across) * std::sin(angle);
      addVertex(line[i] + out * radii[i], glm::normalize(out + along * slope));
    }
  }

  const auto vertexAt = [&](std::size_t ring, int side) {
    return static_cast<std::uint32_t>(first + ring * sides + side % sides);
  };
  for (std::size_t i = 0; i < last; ++i) {
    for (int side = 0; side < sides; ++side) {
      addQuad(vertexAt(i, side), vertexAt(i, side + 1), vertexAt(i + 1, side + 1), vertexAt(i + 1, side));
    }
  }

  for (const std::size_t end : {std::size_t{0}, last}) {
    const vec3 normal = glm::normalize(end == last ? line[last] - line[last - 1] : line[0] - line[1]);
    const auto cap = static_cast<std::uint32_t>(positions.size());
    for (int side = 0; side < sides; ++side)
      addVertex(positions[vertexAt(end, end == last ? side : sides - side)], normal);
    for (int side = 1; side + 1 < sides; ++side) indices.insert(indices.end(), {cap, cap + side, cap + side + 1});
  }
}

void Mesh::addCylinder(vec3 from, vec3 to, float radius, int sides) { addSweep({from, to}, {radius, radius}, sides); }

void Mesh::addPipe(const std::vector<vec3>& corners, float radius, int sides, int elbowSteps) {
  std::vector<vec3> line{corners.front()};
  const float bendRadius = kBendRadii * radius;
  for (std::size_t i = 1; i + 1 < corners.size(); ++i) {
    const vec3 in = glm::normalize(corners[i] - corners[i - 1]);
    const vec3 out = glm::normalize(corners[i + 1] - corners[i]);
    for (int step = 0; step <= elbowSteps; ++step) {
      const float angle = angleOf(step, elbowSteps, kPi / 2);
      line.push_back(corners[i] + bendRadius * (in * (std::sin(angle) - 1) + out * (1 - std::cos(angle))));
    }
  }
  line.push_back(corners.back());
  addSweep(line, std::vector<float>(line.size(), radius), sides);
}

void Mesh::addVessel(vec3 from, vec3 to, float radius, int sides, int rings) {
  const vec3 along = glm::normalize(to - from);
  std::vector<vec3> line;
  std::vector<float> radii;
  for (int i = -rings - 1; i <= rings; ++i) {
    // The last ring stops half a step short of the pole, where it would have no radius.
    const float angle = angleOf(i < 0 ? -i - 1 : i, static_cast<float>(rings) + 0.5F, kPi / 2);
    const float rise = kDishDepth * radius * std::sin(angle);
    line.push_back(i < 0 ? from - along * rise : to + along * rise);
    radii.push_back(radius * std::cos(angle));
  }
  addSweep(line, radii, sides);
}

Mesh Mesh::placed(const glm::mat4& placement) const {
  Mesh mesh = *this;
  for (vec3& position : mesh.positions) position = placement * glm::vec4{position, 1};
  for (vec3& normal : mesh.normals) normal = glm::mat3{placement} * normal;
  if (glm::determinant(placement) < 0) {
    for (std::size_t i = 0; i < mesh.indices.size(); i += 3) std::swap(mesh.indices[i], mesh.indices[i + 1]);
  }
  return mesh;
}

}  // namespace gangway::bench
