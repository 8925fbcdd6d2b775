#pragma once

#include <span>

#include "libpack/import/sink.h"
#include "libpack/mesh/patch.h"

namespace gangway::packing {

struct PlacedMesh {
  Mesh mesh;
  glm::dmat4 placement{1};

  [[nodiscard]] glm::dvec3 place(const glm::dvec3& position) const {
    return glm::dmat3(placement) * position + glm::dvec3(placement[3]);
  }
  /// Takes normals through the placement, up to their length and sign. Unlike the inverse, it exists for flat ones too.
  [[nodiscard]] glm::mat3 normalMatrix() const;
};

/// Stands for a normal that the source does not give. `packNormal` never returns it.
constexpr PackedNormal kNoNormal{-128, -128};

/// What snapping to the grid has cost.
struct SnapLoss {
  /// Triangles that had an area were dropped. Slivers between larger ones always are, and leave no gap.
  bool anyArea = false;
  /// Nothing is left of a connected surface that was long enough to be missed, such as a wire.
  bool lostPiece = false;
};

struct WeldedMeshes {
  /// Their triangles are wound as the source has them, and some may have kNoNormal.
  Patch opaque;
  Patch transparent;
  SnapLoss loss;
};

/// Places `meshes`, snaps them to the grid and joins equal points. Triangles left with two equal corners are dropped,
/// as are those with a corner that the grid does not reach.
[[nodiscard]] WeldedMeshes weld(std::span<const PlacedMesh> meshes, const Grid& grid);

}  // namespace gangway::packing
