#pragma once

#include <array>
#include <cstdint>
#include <glm/vec2.hpp>
#include <vector>

#include "libbase/bytes.h"
#include "libbase/geometry/box.h"

namespace gangway::inline formats {

constexpr int kCubeFaces = 6;
constexpr int kLeastSideTexels = 32;
constexpr int kMostSideTexels = 2048;

/// The direction through a place on a face of a cube about the origin. `place` runs from -1 to 1 each way, and the
/// result is 1 long along the face's axis. The faces are +X, -X, +Y, -Y, +Z and -Z.
template <class T>
[[nodiscard]] glm::vec<3, T> throughFace(int face, const glm::vec<2, T>& place, T depth = 1) {
  const int axis = face / 2;
  glm::vec<3, T> direction;
  direction[axis] = face % 2 == 0 ? depth : -depth;
  direction[(axis + 1) % 3] = place.x;
  direction[(axis + 2) % 3] = place.y;
  return direction;
}

/// What is seen through one face of a cull box, from its centre: a height field with a picture projected onto it.
struct DepthMesh {
  struct Vertex {
    /// A corner of texels, from 0 to the texture's side.
    std::uint16_t x = 0;
    std::uint16_t y = 0;
    /// FarField::nearestMetres over the depth along the face's axis, out of kFullNearness. It is 0 for the sky.
    std::uint16_t nearness = 0;
    std::uint16_t unused = 0;
  };
  static constexpr float kFullNearness = 65535;

  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> indices;
  /// BC1 blocks, row by row. Sky is transparent. It is empty if there are no triangles.
  Bytes texture;
};

/// The textured depth meshes that stand for all that lies beyond a cell's cull box. They share the vertices of the
/// cube's edges, so only the sky is open.
struct FarField {
  /// It is a cube.
  Box cullBox;
  /// A little less than half the cube's side, so that the meshes overlap the near geometry.
  float nearestMetres = 0;
  /// A power of two.
  int sideTexels = 0;
  std::array<DepthMesh, kCubeFaces> faces;

  [[nodiscard]] std::uint64_t triangles() const;
  /// What it holds in memory.
  [[nodiscard]] std::uint64_t decodedBytes() const;
};

/// The bytes of one face's texture.
[[nodiscard]] constexpr std::size_t textureBytes(int sideTexels) {
  return static_cast<std::size_t>(sideTexels) * static_cast<std::size_t>(sideTexels) / 2;
}

void encodeFarField(const FarField& field, ByteWriter& out);
/// Throws MalformedData. Every index in the result is in range.
[[nodiscard]] FarField decodeFarField(ByteReader& in);

}  // namespace gangway::inline formats
