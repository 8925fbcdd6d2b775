#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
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

/// What the items of an array are. Positions and normals are in glTF's frame.
enum class GlbItems : std::uint8_t {
  /// Three floats.
  kFloatPositions,
  /// Three signed shorts and a zero, which the node's scale takes to metres.
  kShortPositions,
  /// Three words, each a signed exponent of 8 bits above a signed mantissa of 24. Only in a compressed file.
  kExponentPositions,
  /// Three floats.
  kFloatNormals,
  /// Three signed bytes and a zero.
  kByteNormals,
  /// Two signed bytes on the octahedron map, 127 and a zero. Only in a compressed file.
  kOctahedronNormals,
  /// Four unsigned shorts, linear.
  kColours,
  /// Three for each triangle, each under 65,535.
  kShortIndices,
  kIntIndices,
};

struct GlbMaterial {
  /// With `vertexColours` it is white, and its alpha says only whether any of them is transparent.
  Colour colour;
  bool vertexColours = false;

  auto operator<=>(const GlbMaterial&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Triangles of one material, as arrays that other primitives may use too.
struct GlbPrimitive {
  GlbMaterial material;
  std::size_t positions = 0;
  /// With none, a reader shades each triangle by its face.
  std::optional<std::size_t> normals;
  std::size_t indices = 0;
  /// Only with vertex colours.
  std::size_t colours = 0;
};

struct GlbNode {
  std::string name;
  std::optional<std::size_t> mesh;
  std::vector<std::size_t> children;
  glm::dvec3 translation{0};
  /// A quaternion's x, y, z and w.
  glm::dvec4 rotation{0, 0, 0, 1};
  glm::dvec3 scale{1};
  /// In place of those three.
  std::optional<glm::dmat4> matrix;
  std::map<std::string, std::string> extras;
};

/// Makes a binary glTF 2.0 file in bounded memory. Its methods throw FileError.
class GlbDocument {
 public:
  /// Encodes vertices, or triangles' indices, as EXT_meshopt_compression asks.
  struct Codec {
    std::vector<unsigned char> (*vertices)(std::span<const std::byte> vertices, std::size_t vertexBytes);
    std::vector<unsigned char> (*indices)(std::span<const std::uint32_t> indices, std::size_t vertexCount);
  };

  /// What outgrows the memory waits in nameless files, which are made beside `scratch`. With no such path, it all stays
  /// in memory. With a codec, the arrays are compressed.
  explicit GlbDocument(std::string generator, const std::filesystem::path& scratch = {},
                       std::optional<Codec> codec = {});
  ~GlbDocument();

  // Each returns the index of what it has added.

  /// `bytes` are not empty, and an array that is equal to an earlier one is that one. Positions need their `bounds`, in
  /// the numbers that a reader gets.
  std::size_t addArray(GlbItems items, std::span<const std::byte> bytes, const FloatBox& bounds = {});
  std::size_t addMesh(std::span<const GlbPrimitive> primitives);
  std::size_t addNode(const GlbNode& node);

  /// The file will be at least this large.
  [[nodiscard]] std::uint64_t leastBytes() const;
  /// Ends the document, with these nodes in its scene, and gives the size of the file.
  std::uint64_t finish(std::span<const std::size_t> roots);
  /// Gives `take` the file of a finished document, piece by piece. It is valid only if it is under 4 GiB.
  void write(const std::function<void(std::span<const std::byte>)>& take) const;

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace gangway
