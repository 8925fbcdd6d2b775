#pragma once

#include <cstdint>
#include <glm/glm.hpp>
#include <numbers>
#include <vector>

namespace gangway::bench {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr glm::vec3 kX{1, 0, 0}, kY{0, 1, 0}, kZ{0, 0, 1};

/// Triangles, and the solids that can be added to them. As in a CAD system's tessellation, faces that meet at a crease
/// share no vertices. Lengths are metres.
struct Mesh {
  std::vector<glm::vec3> positions, normals;
  std::vector<std::uint32_t> indices;

  std::uint32_t addVertex(glm::vec3 position, glm::vec3 normal);
  void addQuad(std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d);

  void addBox(glm::vec3 low, glm::vec3 high);
  /// A capped tube through `line`, with one radius for each of its points.
  void addSweep(const std::vector<glm::vec3>& line, const std::vector<float>& radii, int sides);
  void addCylinder(glm::vec3 from, glm::vec3 to, float radius, int sides);
  /// A pipe through right-angled `corners`, with an elbow at each.
  void addPipe(const std::vector<glm::vec3>& corners, float radius, int sides, int elbowSteps);
  /// A cylinder with dished ends, of `rings` steps each.
  void addVessel(glm::vec3 from, glm::vec3 to, float radius, int sides, int rings);

  /// `placement` turns, shifts or mirrors.
  [[nodiscard]] Mesh placed(const glm::mat4& placement) const;
};

}  // namespace gangway::bench
