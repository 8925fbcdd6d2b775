#pragma once

#include <glm/vec4.hpp>
#include <vector>

#include "formats/store/far_field.h"
#include "librender/frame/lens.h"

namespace gangway::render::inline methods::cells {

/// A corner of a triangle of a depth mesh. Nearness is the reciprocal of metres along its face's axis.
struct FarCorner {
  /// On its face, from -1 to 1.
  glm::vec2 place;
  float nearness;
  /// That of the depth which it leaves: its own, or for a skin that of the far side.
  float shownNearness;
  /// For a skin, the slope of nearness over the face. Otherwise 0.
  glm::vec2 slope;
  /// For a skin, its width on the face, and the share of that from its near side to this corner.
  float width;
  float across;
};

/// The corners of some neighbouring triangles of one face.
struct FarPatch {
  int face = 0;
  std::uint32_t firstCorner = 0;
  std::uint32_t corners = 0;
  /// Of their places and nearness.
  FloatBox bounds;

  /// `centre` is the cull box's, from the eye.
  [[nodiscard]] bool mayShow(const Lens& lens, const glm::vec3& centre) const;
};

/// A far field as it is drawn. Triangles are anticlockwise from its centre.
struct FarMesh {
  std::vector<FarCorner> corners;
  /// In order of face.
  std::vector<FarPatch> patches;
};

[[nodiscard]] FarMesh farMeshOf(const FarField& field);

}  // namespace gangway::render::inline methods::cells
