#pragma once

#include <array>
#include <glm/mat3x3.hpp>

#include "libpack/import/sink.h"

namespace gangway::packing {

/// What is needed of a mesh to guess whether it is a copy of another.
struct MeshSignature {
  MeshSignature() = default;
  /// `mesh` has a triangle.
  explicit MeshSignature(const Mesh& mesh);

  std::uint64_t triangles = 0;
  /// Hashes its indices and its counts.
  std::uint64_t topology = 0;
  /// Hashes the colours of its triangles. 0 if they all have `colour`.
  std::uint64_t colours = 0;
  Colour colour;
  /// A few of its corners.
  std::array<glm::dvec3, 8> probes{};
  /// Of its vertices.
  glm::dmat3 covariance{0};
};

/// Sums up consecutive meshes that are placed as one.
class BodySignature {
 public:
  /// `colour` replaces the mesh's own.
  void add(const MeshSignature& mesh, const glm::dmat4& placement, std::optional<Colour> colour);

  /// Meshes with the same key have the same indices and, unless each has one colour, the same colours. They are very
  /// likely one shape, moved and turned. Rounding may split the copies of a shape among a few keys.
  [[nodiscard]] std::uint64_t key() const;
  [[nodiscard]] std::uint64_t triangles() const { return triangles_; }
  /// Absent if there are several.
  [[nodiscard]] std::optional<Colour> onlyColour() const { return onlyColour_; }

 private:
  std::uint64_t triangles_ = 0;
  std::uint64_t meshes_ = 0;
  std::uint64_t form_ = 0;
  std::uint64_t colours_ = 0;
  std::optional<Colour> onlyColour_;
};

}  // namespace gangway::packing
