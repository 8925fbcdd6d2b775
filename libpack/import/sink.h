#pragma once

#include <cstdint>
#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>
#include <optional>
#include <string>
#include <vector>

#include "formats/store/part.h"
#include "libbase/colour.h"

namespace gangway::packing {

/// Triangles as a source gives them. They may be unwelded, wound either way, degenerate or not finite.
struct Mesh {
  std::vector<glm::dvec3> positions;
  /// One for each position, or none. Where one is missing or zero, it is derived from the triangles.
  std::vector<glm::vec3> normals;
  /// Three for each triangle, each less than `positions.size()`. The reader checks that.
  std::vector<std::uint32_t> indices;
  /// One for each triangle, or none if all have `colour`.
  std::vector<Colour> triangleColours;
  Colour colour;
};

/// A reader that streams hands over meshes of at most this many triangles.
constexpr std::size_t kMeshBatchTriangles = 1 << 16;

enum class EntryId : std::uint32_t { kTop = 0xFFFFFFFF };
enum class ShapeId : std::uint32_t {};

/// A group or part in a source's tree. All text is UTF-8.
struct Entry {
  /// An entry that was added earlier: a group or a part.
  EntryId parent = EntryId::kTop;
  std::string name;
  /// What identifies it across exports (a GUID, a RefNo), if the format has such a thing.
  std::string identifier;
  Properties properties;
};

/// Takes what a reader finds in one source. Call it from one thread at a time.
///
/// An entry that is given at least one triangle is a part; any other is a group. Give a part all of its
/// geometry before the next part's where the format allows, since only consecutive meshes are welded.
/// A placement is affine, may mirror or scale, and takes a mesh all the way to the store's frame (metres, Z up).
class Sink {
 public:
  virtual ~Sink() = default;

  virtual EntryId addEntry(Entry entry) = 0;

  /// Adds geometry that is used once. A large mesh may come in any number of batches.
  virtual void addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) = 0;

  /// Defines geometry that may be placed many times. The sink keeps it on disk, so the reader need not hold it.
  virtual ShapeId addShape(Mesh mesh) = 0;
  /// `colour` replaces all of the shape's own colours.
  virtual void placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) = 0;
};

}  // namespace gangway::packing
