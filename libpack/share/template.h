#pragma once

#include <span>

#include "formats/store/node.h"
#include "libbase/bytes.h"
#include "libpack/mesh/weld.h"

namespace gangway::packing {

/// A shape's vertices in its own frame, to which later meshes with the same indices are fitted.
class Template {
 public:
  /// The meshes are placed in the shape's frame, and the grid reaches all of their vertices.
  Template(std::span<const PlacedMesh> meshes, const Grid& grid);
  explicit Template(ByteReader& in);
  void encode(ByteWriter& out) const;

  /// The rotation and translation that take every vertex, as it is stored, to within the tolerance of the same vertex
  /// of `meshes`, with normals that agree. Nothing if there is none.
  [[nodiscard]] std::optional<Placement> fit(std::span<const PlacedMesh> meshes, double toleranceMetres) const;

 private:
  /// On the grid.
  std::vector<glm::dvec3> points_;
  /// Of some of the vertices, each of unit length or zero.
  std::vector<glm::vec3> normals_;
  /// Three vertices that lie far apart, and where they were before they were snapped.
  std::array<std::uint64_t, 3> anchors_{};
  std::array<glm::dvec3, 3> anchorPoints_{};
};

}  // namespace gangway::packing
