#pragma once

#include <span>

#include "formats/store/node.h"

namespace gangway::inline formats {

// A strand is a straight rod with an elliptic cross-section, which stands for something a pixel or two wide: a tube, a
// bar, a bolt, or several together. It is drawn as one quadrilateral that covers the rod's silhouette.
//
// Decoded, it is four vertices and two triangles with no area. Two vertices lie at each end of its axis. Their normal
// is the axis, whose two lowest bits say which corner each is, and their paint holds the cross-section.

constexpr std::size_t kStrandVertices = 4;
constexpr std::size_t kStrandTriangles = 2;
constexpr std::size_t kMaxMeshletStrands = kMaxMeshletVertices / kStrandVertices;
/// From any side, a strand is drawn within this many of its broader half-widths of its axis.
constexpr float kStrandReachPerWidth = 1.3F;

/// The triangle at `index` in a meshlet of strands.
[[nodiscard]] constexpr MeshletTriangle strandTriangle(std::size_t index) {
  const auto at = [index](int corner) { return static_cast<std::uint8_t>(index / 2 * kStrandVertices + corner); };
  return index % 2 == 0 ? MeshletTriangle{at(0), at(1), at(3)} : MeshletTriangle{at(0), at(3), at(2)};
}

struct StrandSection {
  /// Its half-widths in metres, the larger first.
  float broad = 0;
  float narrow = 0;
  /// The direction of the larger, of unit length and at right angles to the axis.
  glm::vec3 across{0};
};

/// A packed section, before it is set about an axis.
struct StrandProfile {
  float broad = 0;
  /// The square root of the narrow half-width's share of that.
  float roundness = 0;
  /// Of the angle by which it is rolled.
  float cosine = 0;
  float sine = 0;
};

[[nodiscard]] StrandProfile profileOf(PackedSection section);

/// The axis of a strand whose second end is `along` from its first.
[[nodiscard]] PackedNormal packAxis(const glm::vec3& along);
/// The broader half-width is rounded up by at most 2%, so that strands which abut leave no slit.
[[nodiscard]] PackedSection packSection(const StrandSection& section, PackedNormal axis);
[[nodiscard]] StrandSection unpackSection(PackedSection section, PackedNormal axis);
/// Of one that is not round, the packed section depends on the axis, so only parallel strands may share it.
[[nodiscard]] bool isRound(PackedSection section);
[[nodiscard]] float broadMetresOf(PackedSection section);

/// Makes the strand at `index` in a meshlet, and widens the meshlet's bounds to hold it.
void layStrand(Geometry& geometry, Meshlet& meshlet, std::size_t index, const glm::vec3& from, const glm::vec3& to,
               PackedNormal axis, std::uint16_t paint);

/// Where the vertices of a strand are drawn, and their normals there, if its two ends are seen along `sights`, which
/// are of any length.
[[nodiscard]] std::array<Vertex, kStrandVertices> facingEye(std::span<const Vertex, kStrandVertices> vertices,
                                                            PackedSection section,
                                                            const std::array<glm::vec3, 2>& sights);

/// For other programs, which cannot turn a strand to the eye: a closed, four-sided rod that is as wide on average.
[[nodiscard]] std::array<Vertex, 8> rodOf(std::span<const Vertex, kStrandVertices> vertices, PackedSection section);
constexpr std::array<MeshletTriangle, 12> kRodTriangles{{{0, 1, 5},
                                                         {0, 5, 4},
                                                         {1, 2, 6},
                                                         {1, 6, 5},
                                                         {2, 3, 7},
                                                         {2, 7, 6},
                                                         {3, 0, 4},
                                                         {3, 4, 7},
                                                         {0, 3, 2},
                                                         {0, 2, 1},
                                                         {4, 5, 6},
                                                         {4, 6, 7}}};

/// For rays from all sides: makes each strand two crossed triangles that stop about as many as it would. Vertices and
/// triangles keep their numbers.
void solidifyStrands(Geometry& geometry);

}  // namespace gangway::inline formats
