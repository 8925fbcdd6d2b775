#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/store/chunk.h"
#include "formats/store/part.h"
#include "libbase/geometry/grid.h"
#include "libbase/geometry/normal.h"

namespace gangway::inline formats {

/// The cross-section of strands, as formats/store/strand.h packs it. It is all zero for other surfaces.
using PackedSection = std::array<std::uint8_t, 3>;

/// What some triangles of a node belong to, and look like.
struct Paint {
  PartId part = 0;
  SourceId source = 0;
  Colour colour;
  /// How much of the surface that they stand for faces all ways, as a grating's bars do, from 0 to 255.
  /// That share is lit evenly, whatever the normal.
  std::uint8_t roughness = 0;
  PackedSection section{};

  auto operator<=>(const Paint&) const = default;
};

enum class SurfaceKind : std::uint8_t {
  /// Opaque, and part of a closed surface that is wound outward: from outside, its back faces are never seen.
  kSolid,
  kTwoSided,
  kTransparent,
  /// Opaque lines with a width, which stand for thin things in coarse levels. See formats/store/strand.h.
  kStrands,
};

constexpr std::size_t kMaxMeshletVertices = 128;
constexpr std::size_t kMaxMeshletTriangles = 128;
constexpr std::size_t kMaxNodeTriangles = 65535;
constexpr std::size_t kMaxSiblings = 64;

/// A leaf of several triangles is at most this many grid steps long, so that floats hold its points exactly.
constexpr std::int64_t kMaxLeafSteps = std::int64_t{1} << 24;

struct Vertex {
  /// Metres from the node's origin.
  glm::vec3 position;
  PackedNormal normal;
  std::uint16_t paint;
};

/// A few neighbouring triangles of one kind, with vertices of their own: the unit that is culled inside a node.
struct Meshlet {
  /// Metres from the node's origin.
  FloatBox bounds;
  std::uint32_t firstVertex = 0;
  std::uint32_t firstTriangle = 0;
  std::uint8_t vertexCount = 0;
  std::uint8_t triangleCount = 0;
  SurfaceKind kind = SurfaceKind::kTwoSided;
  /// The axis and cutoff of the cone of its normals, over 127, as meshoptimizer defines them.
  std::array<std::int8_t, 4> cone{0, 0, 0, 127};

  /// What `triangles` of its own count as in a frame's figures. A strand is drawn as two, and counts once.
  [[nodiscard]] std::uint32_t counted(std::uint32_t triangles) const {
    return kind == SurfaceKind::kStrands ? (triangles + 1) / 2 : triangles;
  }
};

/// Consecutive triangles of one paint, which end before `endTriangle`.
struct PaintRun {
  std::uint16_t endTriangle = 0;
  std::uint16_t paint = 0;
};

/// Indices into a meshlet's vertices, anticlockwise from the front.
using MeshletTriangle = std::array<std::uint8_t, 3>;

/// A node's triangles, decoded for drawing.
struct Geometry {
  /// Metres from the world's origin, on the grid.
  glm::dvec3 origin{0};
  std::vector<Meshlet> meshlets;
  std::vector<Paint> paints;
  std::vector<PaintRun> runs;
  std::vector<Vertex> vertices;
  std::vector<MeshletTriangle> triangles;

  /// The corners of a triangle of `meshlet`, in metres from the world's origin.
  [[nodiscard]] std::array<glm::dvec3, 3> cornersOf(const Meshlet& meshlet, const MeshletTriangle& triangle) const {
    const Vertex* first = &vertices[meshlet.firstVertex];
    return {origin + glm::dvec3(first[triangle[0]].position), origin + glm::dvec3(first[triangle[1]].position),
            origin + glm::dvec3(first[triangle[2]].position)};
  }
};

/// How much some nodes hold once decoded.
struct DecodedSize {
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  /// All that is neither a vertex nor a triangle, in the units of docs/store-format.md.
  std::uint64_t otherBytes = 0;

  DecodedSize& operator+=(const DecodedSize& other) {
    vertices += other.vertices;
    triangles += other.triangles;
    otherBytes += other.otherBytes;
    return *this;
  }
  bool operator==(const DecodedSize&) const = default;
};

/// Where one copy of a shared shape lies, and whose it is. formats/store/placement.h applies it.
struct Placement {
  /// A quaternion's x, y, z and w, of about unit length.
  std::array<float, 4> rotation{0, 0, 0, 1};
  /// In metres, after the rotation.
  glm::dvec3 translation{0};
  PartId part = 0;
  SourceId source = 0;
  /// Replaces all of the shape's colours. It is opaque if they are.
  std::optional<Colour> colour;

  bool operator==(const Placement&) const = default;
};

/// Names a chunk of sibling nodes, and says what loading it will cost.
struct NodesLink {
  ChunkKey key = 0;
  DecodedSize size;
  /// Present if the nodes belong to a shared shape. The chunk then holds them in the shape's own frame.
  std::optional<Placement> placement;
  /// It is kept outside the chunk that holds the link, whose bytes are therefore the same in any store.
  ChunkPlace place;
};

/// An entry of the hierarchy, without its triangles.
struct NodeHeader {
  /// Holds its own triangles and all of its descendants'.
  GridBox bounds;
  /// Holds the whole of each closed surface that its kSolid triangles are part of.
  GridBox solidBounds;
  /// Bounds the distance between its surface and the source's, in both directions. 0 for a leaf, and never less than
  /// a child's.
  float errorMetres = 0;
  /// Some of its triangles stand in for, or enclose, parts other than their own.
  bool merged = false;
  /// Those other parts are not all of the same source.
  bool mixed = false;
  /// It lacks surfaces that its own opaque triangles enclose.
  bool hollowed = false;
  /// It is one copy of a shared shape, whose geometry is stored in the shape's frame, and so is the same for every
  /// copy. Decoded for drawing, it lies in the world.
  bool storedUnplaced = false;
  /// Every source that it stands for, in order.
  std::vector<SourceId> sources;
  /// Absent for a leaf.
  std::optional<NodesLink> children;
};

struct Node : NodeHeader {
  Geometry geometry;
};

/// Sibling nodes, which may lack their geometry as yet.
struct Siblings {
  std::vector<Node> nodes;
  /// If they do, that of each, as it is stored.
  std::vector<Bytes> packed;
};

}  // namespace gangway::inline formats
