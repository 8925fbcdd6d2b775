#pragma once

#include <array>
#include <cstdint>
#include <glm/mat4x4.hpp>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "libbase/bytes.h"
#include "libbase/colour.h"
#include "libbase/geometry/box.h"

namespace gangway {

/// In glTF's frame, from the origin of its mesh.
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

/// The triangles of one mesh that share a material.
struct GlbPrimitive {
  GlbMaterial material;
  GlbCounts first;
  GlbCounts count;
  FloatBox bounds;
};

struct GlbNode {
  /// With none, it is in the scene itself.
  std::optional<std::size_t> parent;
  std::string name;
  std::optional<std::size_t> mesh;
  /// It has one of these two at most.
  std::optional<glm::dvec3> translation;
  std::optional<glm::dmat4> matrix;
  std::map<std::string, std::string> extras;
};

/// Describes a binary glTF 2.0 file. It holds no geometry: the caller writes the three arrays after `head`.
class GlbDocument {
 public:
  GlbDocument(const std::string& generator, const GlbCounts& totals);
  ~GlbDocument();

  /// Each returns the index of what it has added.
  std::size_t addMesh(const std::string& name, std::span<const GlbPrimitive> primitives);
  std::size_t addNode(const GlbNode& node);

  /// All of the file that comes before its arrays. It is valid only if the whole is under 4 GiB.
  [[nodiscard]] Bytes head() const;

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace gangway
