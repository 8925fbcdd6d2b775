#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "formats/store/part.h"
#include "libbase/geometry/box.h"

namespace gangway::query {

/// In glTF's frame, from the origin of its part.
struct GlbVertex {
  glm::vec3 position;
  glm::vec3 normal;
};
/// Linear, with 65535 as 1.
using GlbColour = std::array<std::uint16_t, 4>;
using GlbIndex = std::uint32_t;

/// Counts of the items in the binary chunk's three arrays, or places in them. The arrays lie in this order.
struct GlbCounts {
  std::uint64_t vertices = 0;
  std::uint64_t indices = 0;
  std::uint64_t colours = 0;

  GlbCounts& operator+=(const GlbCounts& other) {
    vertices += other.vertices;
    indices += other.indices;
    colours += other.colours;
    return *this;
  }
  [[nodiscard]] std::uint64_t vertexBytes() const { return vertices * sizeof(GlbVertex); }
  [[nodiscard]] std::uint64_t indexBytes() const { return indices * sizeof(GlbIndex); }
  [[nodiscard]] std::uint64_t colourBytes() const { return colours * sizeof(GlbColour); }
  [[nodiscard]] std::uint64_t bytes() const { return vertexBytes() + indexBytes() + colourBytes(); }
};

struct GlbMaterial {
  /// With `vertexColours` it is white, and its alpha says only whether any of them is transparent.
  Colour colour;
  bool vertexColours = false;

  auto operator<=>(const GlbMaterial&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The triangles of one part that share a material.
struct GlbPrimitive {
  GlbMaterial material;
  GlbCounts first;
  GlbCounts count;
  FloatBox bounds;
};

struct GlbMesh {
  /// Metres, in the store's frame. Vertices are floats, so they are kept small by being measured from here.
  glm::dvec3 origin{0};
  std::vector<GlbPrimitive> primitives;
};

/// From the store's frame, with Z up, to glTF's, with Y up.
[[nodiscard]] inline glm::dvec3 toGltfFrame(const glm::dvec3& point) { return {point.x, point.z, 0 - point.y}; }

/// The JSON chunk of a file whose binary chunk holds `totals`. There is a mesh for each part; one with no primitives
/// is left out.
[[nodiscard]] std::string glbJson(std::span<const Part> parts, std::span<const GlbMesh> meshes,
                                  const GlbCounts& totals);

}  // namespace gangway::query
