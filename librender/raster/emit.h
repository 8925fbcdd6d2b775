#pragma once

#include "librender/raster/clip.h"
#include "librender/raster/strands.h"

namespace gangway::render::raster {

/// GL's viewport must hold all that is emitted, so these reach less far than others.
[[nodiscard]] Optics opticsForGl(const Lens& lens);

/// Turns chosen triangles of one meshlet into lit vertices, at the very points that were rasterised.
class MeshletEmitter {
 public:
  /// It appends to `vertices`. All the arguments must outlive it.
  MeshletEmitter(const CutEntry& entry, std::uint32_t meshlet, const Optics& lens, const Shading& shading,
                 std::vector<ScreenMesh::Vertex>& vertices);

  /// Returns indices that are good until the next call: three, or more if the triangle had to be clipped.
  std::span<const std::uint32_t> emit(std::uint32_t triangle);

 private:
  [[nodiscard]] Colour litVertex(std::uint8_t index, bool back) const;
  std::span<const std::uint32_t> emitClipped(const MeshletTriangle& triangle);

  const CutEntry& entry_;
  const Meshlet& meshlet_;
  const Optics& lens_;
  const Shading& shading_;
  std::vector<ScreenMesh::Vertex>& out_;
  MeshletVertices room_;
  std::span<const Vertex> shown_;
  ScreenMeshlet screen_;
  /// One more than the index that each side of each vertex has been given.
  std::array<std::array<std::uint32_t, kMaxMeshletVertices>, 2> numbers_{};
  std::array<std::uint32_t, 3 * kMaxClippedCorners> indices_;
};

/// All the opaque triangles of meshlets that are in main memory, whether they are seen or not.
[[nodiscard]] ScreenMesh emitWhole(const Cut& cut, std::span<const MeshletRef> meshlets, const Shading& shading);

}  // namespace gangway::render::raster
