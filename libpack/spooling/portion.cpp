#include "libpack/spooling/portion.h"

#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>
#include <unordered_set>

#include "libpack/share/shared_shape.h"

namespace gangway::packing {
namespace {

/// What a mesh is charged besides its triangles, so that a batch of tiny ones is bounded too.
constexpr std::uint64_t kMeshOverheadTriangles = 32;

PlacedMesh meshOf(Portion::Piece piece, const ShapeFile& shapes) {
  PlacedMesh placed{piece.id ? shapes.read(piece.shape) : std::move(piece.mesh), piece.placement};
  if (piece.colour) {
    placed.mesh.colour = *piece.colour;
    placed.mesh.triangleColours.clear();
  }
  return placed;
}

void makeNewShapes(std::span<Portion> portions, const ShapeFile& shapes, ShapeLibrary& library,
                   const BuildOptions& options) {
  struct First {
    Portion* portion;
    const Portion::Body* body;
    SharedShape shape;
  };
  std::vector<First> firsts;
  std::unordered_set<std::uint64_t> keys;
  for (Portion& portion : portions) {
    for (const Portion::Body& body : portion.bodies) {
      if (!body.shared || library.has(portion.keyOf(body))) continue;
      if (keys.insert(portion.keyOf(body)).second) firsts.push_back({&portion, &body});
    }
  }
  tbb::parallel_for_each(firsts, [&](First& first) {
    std::vector<PlacedMesh> meshes;
    for (std::size_t i = first.body->firstPiece; i < first.body->endPiece; ++i) {
      meshes.push_back(meshOf(first.portion->pieces[i], shapes));
    }
    // A thread that waits within one shape must not start on another, or memory would have no bound.
    first.shape = tbb::this_task_arena::isolate([&] {
      return makeSharedShape(std::move(meshes), first.body->signature.onlyColour(),
                             first.portion->isPartial(*first.body), options);
    });
  });
  for (First& first : firsts) {
    library.add(first.portion->keyOf(*first.body), first.shape.pattern);
    std::ranges::move(first.shape.chunks, std::back_inserter(first.portion->chunks));
  }
}

void process(Portion& portion, const ShapeFile& shapes, const ShapeLibrary& library, const BuildOptions& options) {
  std::vector<PlacedMesh> meshes;
  meshes.reserve(portion.pieces.size());
  for (Portion::Piece& piece : portion.pieces) meshes.push_back(meshOf(std::move(piece), shapes));
  portion.tally = tallyOf(meshes, Grid(options.toleranceMetres));

  std::vector<PlacedMesh> own;
  for (const Portion::Body& body : portion.bodies) {
    const std::span copy = std::span(meshes).subspan(body.firstPiece, body.endPiece - body.firstPiece);
    const bool placed = body.shared && addPlacement(library.read(portion.keyOf(body)), copy, portion.owner,
                                                    body.signature.onlyColour(), options, portion.objects);
    if (!placed) std::ranges::move(copy, std::back_inserter(own));
  }
  const SnapLoss loss =
      own.empty() ? SnapLoss{} : addObjectsOf(std::move(own), portion.owner, options, portion.objects, portion.open);
  portion.tally.lostPiece = loss.lostPiece;
  if (loss.anyArea) portion.tally.fate = PartTally::Fate::kFlattened;
  if (!portion.objects.records().empty() || !portion.open.empty()) portion.tally.fate = PartTally::Fate::kDrawn;
}

}  // namespace

void Portion::add(Piece piece, const MeshSignature& signature) {
  if (pieces.empty() || pieces.back().placement != piece.placement) bodies.push_back({.firstPiece = pieces.size()});
  bodies.back().signature.add(signature, piece.placement, piece.colour);
  load += std::max<std::uint64_t>(signature.triangles, piece.mesh.positions.size() / 3) + kMeshOverheadTriangles;
  pieces.push_back(std::move(piece));
  bodies.back().endPiece = pieces.size();
}

void processPortions(std::span<Portion> portions, const ShapeFile& shapes, ShapeLibrary& library,
                     const BuildOptions& options) {
  makeNewShapes(portions, shapes, library, options);
  tbb::parallel_for_each(portions, [&](Portion& portion) { process(portion, shapes, library, options); });
}

}  // namespace gangway::packing
