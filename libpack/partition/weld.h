#pragma once

#include <span>

#include "libpack/import/sink.h"
#include "libpack/partition/patch.h"

namespace gangway {

struct PlacedMesh {
  Mesh mesh;
  glm::dmat4 placement{1};
};

/// Stands for a normal that the source does not give. `packNormal` never returns it.
constexpr PackedNormal kNoNormal{-128, -128};

struct WeldedMeshes {
  /// Their triangles are wound as the source has them, and some may have kNoNormal.
  Patch opaque;
  Patch transparent;
  /// Of the triangles that are not broken, in metres and before quantisation.
  Box bounds;
  /// Those with a corner that is not finite, or that the grid does not reach.
  std::uint64_t brokenTriangles = 0;
  /// Some that were dropped had an area before they were snapped.
  bool flattened = false;
};

/// Places `meshes`, snaps them to the grid and joins equal points. Triangles left with two equal corners are dropped.
[[nodiscard]] WeldedMeshes weld(std::span<const PlacedMesh> meshes, const Grid& grid);

}  // namespace gangway
