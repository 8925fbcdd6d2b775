#include "libpack/share/shared_shape.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "formats/store/placement.h"
#include "libpack/hierarchy/region.h"
#include "libpack/share/template.h"

namespace gangway::packing {
namespace {

constexpr std::uint64_t kLeastTriangles = 96;
constexpr std::uint64_t kLeastSavedTriangles = 8192;
constexpr double kMostStretch = 1e-5;

/// The levels that all placements are merged into are stored in full, so they start from a small share of each.
std::size_t coarsestTriangles(std::uint64_t triangles, const BuildOptions& options) {
  return std::min<std::size_t>(std::max<std::uint64_t>(triangles / 25, 40), options.clusterTriangles * 3 / 4);
}

bool gridReaches(std::span<const PlacedMesh> meshes, const Grid& grid) {
  return std::ranges::all_of(meshes, [&](const PlacedMesh& placed) {
    // Far enough from the grid's end that the box of a turned copy is within it too.
    return std::ranges::all_of(placed.mesh.positions,
                               [&](const glm::dvec3& position) { return grid.reaches(16.0 * placed.place(position)); });
  });
}

void placeSubtree(Subtree& top, const Placement& placement, const Grid& grid) {
  const auto stepMetres = static_cast<float>(grid.stepMetres());
  top.level.errorSteps = top.header.errorMetres / stepMetres;
  placeLevel(top.level, placement, grid);
  placeHeader(top.header, placement, grid);
  top.header.errorMetres = top.level.errorSteps * stepMetres;
  top.header.storedUnplaced = true;
  // It is all of one part.
  top.header.merged = top.level.merged = false;
}

/// What is left of a placement without its turn and its shift, so that a shape has the same bytes whichever copy comes
/// first, and in every source. One that shears or stretches is kept.
glm::dmat3 ownFrameOf(const glm::dmat3& linear) {
  const glm::dmat3 squares = glm::transpose(linear) * linear;
  const double square = squares[0].x;
  const glm::dmat3 excess = squares / square - glm::dmat3(1);
  if (!(glm::length(excess[0]) + glm::length(excess[1]) + glm::length(excess[2]) < kMostStretch)) return linear;
  // A turn in single precision scales a little, and that must not tell two copies apart.
  const double scale = std::stod(fmt::format("{:.5e}", std::sqrt(square)));
  return {scale, 0, 0, 0, scale, 0, 0, 0, std::copysign(scale, glm::determinant(linear))};
}

}  // namespace

bool sharingPays(std::uint64_t triangles, std::uint64_t copies) {
  return triangles >= kLeastTriangles && copies > 1 && copies - 1 >= kLeastSavedTriangles / triangles;
}

SharedShape makeSharedShape(std::vector<PlacedMesh> first, std::optional<Colour> onlyColour, bool partial,
                            const BuildOptions& options) {
  const Grid grid(options.toleranceMetres);
  if (!gridReaches(first, grid)) return {};
  const glm::dmat3 frame = ownFrameOf(glm::dmat3(first[0].placement));
  const glm::dvec3 origin = grid.metresOf(grid.snap(frame * first[0].mesh.positions[0]));
  for (PlacedMesh& placed : first) {
    placed.placement = frame;
    placed.placement[3] = glm::dvec4(-origin, 1);
    if (onlyColour) placed.mesh.colour = onlyColour->opaque() ? Colour{} : Colour{.alpha = 128};
  }
  ByteWriter pattern;
  Template(first, grid).encode(pattern);
  EncodedObjects objects;
  // What loses a piece is not shared, so that each part which has it is named.
  std::vector<Patch> open;
  const SnapLoss loss = addObjectsOf(std::move(first), {.partial = partial}, options, objects, open);
  if (loss.lostPiece || !open.empty() || objects.records().empty()) return {};

  SharedShape shape;
  std::mutex mutex;
  const NodeBuilder nodes(
      options,
      [&](const Chunk& chunk) {
        const std::scoped_lock lock(mutex);
        shape.chunks.push_back(chunk);
      },
      NodeBuilder::Use::kSharedShape);
  const auto load = [&](std::span<const SpooledObject> members) {
    ByteWriter out;
    for (const SpooledObject& member : members) {
      out.raw(std::span(objects.bytes()).subspan(member.piece.offsetBytes, member.piece.sizeBytes));
    }
    return out.bytes();
  };
  std::uint64_t triangles = 0;
  for (const SpooledObject& object : objects.records()) triangles += object.triangles;
  pattern.varint(triangles);
  Region region = buildRegion(objects.records(), options, load, nodes);
  encodeSubtree(nodes.summarise(std::move(region.orphans), coarsestTriangles(triangles, options)), pattern);
  std::ranges::sort(shape.chunks, {}, &Chunk::key);
  shape.pattern = pattern.bytes();
  return shape;
}

bool addPlacement(const Bytes& pattern, std::span<const PlacedMesh> meshes, const MeshOwner& owner,
                  std::optional<Colour> onlyColour, const BuildOptions& options, EncodedObjects& into) {
  if (pattern.empty()) return false;
  const Grid grid(options.toleranceMetres);
  ByteReader in(pattern);
  std::optional<Placement> placement = Template(in).fit(meshes, options.toleranceMetres);
  if (!placement || !grid.reaches(16.0 * placement->translation)) return false;
  placement->part = owner.part;
  placement->source = owner.source;
  placement->colour = onlyColour;
  const std::uint64_t triangles = in.varint();
  Subtree top = decodeSubtree(in);
  placeSubtree(top, *placement, grid);
  addSubtree(top, triangles, into);
  return true;
}

}  // namespace gangway::packing
