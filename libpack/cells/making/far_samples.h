#pragma once

#include "formats/store/far_field.h"
#include "libbase/colour.h"
#include "libpack/cells/making/cell_visibility.h"

namespace gangway::packing {

/// Values over a square, row by row.
template <class T>
struct SquareOf {
  SquareOf() = default;
  explicit SquareOf(int sideCount) : side(sideCount), values(static_cast<std::size_t>(sideCount) * sideCount) {}

  [[nodiscard]] T& operator[](glm::ivec2 at) { return values[static_cast<std::size_t>(at.y) * side + at.x]; }
  [[nodiscard]] const T& operator[](glm::ivec2 at) const {
    return values[static_cast<std::size_t>(at.y) * side + at.x];
  }

  int side = 0;
  std::vector<T> values;
};

/// Texels are cast, and weighed, in squares of this side.
constexpr int kTileTexels = 8;

/// What rays from a cell's centre meet beyond one face of its cull box.
struct FaceSamples {
  /// At each corner of texels, as DepthMesh::Vertex has it. Faces agree along their edges.
  SquareOf<std::uint16_t> nearness;
  /// Lit, for each texel. The sky's alpha is 0.
  SquareOf<Colour> colours;
  /// For each tile, how much of it shows past the near geometry from the cell, from 0 to 1. Where none does, one
  /// ray stands for the tile.
  SquareOf<float> exposure;
};

using FarSamples = std::array<FaceSamples, kCubeFaces>;

/// Casts at `scene` what `field`'s textures and meshes need. `ends` tell what the near geometry leaves in sight.
[[nodiscard]] FarSamples sampleFarField(const CutScene& scene, const FarField& field, std::span<const RayEnd> ends);

/// Calls `visit(face, corner, otherFace, otherCorner)` for every `step`th corner of texels along each edge of the cube.
void forEachSharedCorner(int sideTexels, int step, const std::function<void(int, glm::ivec2, int, glm::ivec2)>& visit);

}  // namespace gangway::packing
