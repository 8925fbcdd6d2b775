#pragma once

#include "libpack/partition/mesh_objects.h"
#include "libpack/partition/part_tally.h"
#include "libpack/partition/shape_file.h"
#include "libpack/share/shape_library.h"
#include "libpack/share/signature.h"

namespace gangway::packing {

/// Consecutive meshes of one part, which are worked on together, and then what became of them.
struct Portion {
  /// A mesh, or else a shape that is on disk.
  struct Piece : PlacedMesh {
    std::optional<ShapeId> id;
    ShapeFile::Shape shape;
    std::optional<Colour> colour;
  };
  /// Consecutive pieces with one placement: the unit that may be shared.
  struct Body {
    std::size_t firstPiece = 0;
    std::size_t endPiece = 0;
    BodySignature signature;
    bool shared = false;
  };

  EntryId entry = EntryId::kTop;
  MeshOwner owner;
  /// About its triangles.
  std::uint64_t load = 0;
  std::vector<Piece> pieces;
  std::vector<Body> bodies;

  PartTally tally;
  EncodedObjects objects;
  /// What waits to be joined with the rest of its part.
  std::vector<Patch> open;
  /// Of the shared shapes that it is the first to place.
  std::vector<Chunk> chunks;

  void add(Piece piece, const MeshSignature& signature);
  /// True for a stretch of a long mesh, whose surfaces may go on in other portions. A placed shape's do not.
  [[nodiscard]] bool isPartial(const Body& body) const { return owner.partial && !pieces[body.firstPiece].id; }
  /// The key that the library knows a body's shape by.
  [[nodiscard]] std::uint64_t keyOf(const Body& body) const { return body.signature.key() ^ (isPartial(body) ? 1 : 0); }
};

/// Turns the pieces of each portion into objects, on the current oneTBB arena. New shared shapes go to `library`.
void processPortions(std::span<Portion> portions, const ShapeFile& shapes, ShapeLibrary& library,
                     const BuildOptions& options);

}  // namespace gangway::packing
