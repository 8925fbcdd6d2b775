#include "libpack/share/shared_shape.h"

#include <algorithm>
#include <mutex>

#include "formats/store/placement.h"
#include "libpack/hierarchy/region.h"
#include "libpack/share/template.h"

namespace gangway::packing {
namespace {

constexpr std::uint64_t kLeastTriangles = 256;
constexpr std::uint64_t kLeastSavedTriangles = 16384;

/// The levels that all placements are merged into are stored in full, so they start from a small share of each.
std::size_t coarsestTriangles(std::uint64_t triangles, const BuildOptions& options) {
  return std::min<std::size_t>(std::max<std::uint64_t>(triangles / 25, 24), options.clusterTriangles * 3 / 4);
}

bool gridReaches(std::span<const PlacedMesh> meshes, const Grid& grid) {
  return std::ranges::all_of(meshes, [&](const PlacedMesh& placed) {
    // Far enough from the grid's end that the box of a turned copy is within it too.
    return std::ranges::all_of(placed.mesh.positions,
                               [&](const glm::dvec3& position) { return grid.reaches(16.0 * placed.place(position)); });
  });
}

void placePatch(LevelPatch& patch, const Placement& placement, const Grid& grid) {
  const glm::dmat3 rotation = rotationOf(placement);
  const glm::mat3 roughRotation(rotation);
  patch.part = placement.part;
  patch.source = placement.source;
  for (GridPoint& point : patch.points) point = grid.snap(rotation * grid.metresOf(point) + placement.translation);
  for (Patch::Triangle& triangle : patch.triangles) {
    for (PackedNormal& normal : triangle.normals) normal = packNormal(roughRotation * directionOf(normal));
    triangle.colour = placement.colour.value_or(triangle.colour);
  }
  if (patch.kind != SurfaceKind::kSolid) return;
  patch.solidBounds = patch.cut.empty() ? patch.bounds() : placeBox(patch.solidBounds, placement, grid);
}

void placeSubtree(Subtree& top, const Placement& placement, const Grid& grid) {
  // Snapping again moves a point by at most half of a cell's diagonal.
  constexpr float kSnapSteps = 0.87F;
  const auto stepMetres = static_cast<float>(grid.stepMetres());
  for (LevelPatch& patch : top.level.patches) {
    placePatch(patch, placement, grid);
    patch.errorSteps += kSnapSteps;
  }
  placeHeader(top.header, placement, grid);
  top.header.solidBounds = {};
  top.level.errorSteps = top.header.errorMetres / stepMetres + kSnapSteps;
  top.header.errorMetres = top.level.errorSteps * stepMetres;
  // It is all of one part.
  top.header.merged = top.level.merged = false;
}

}  // namespace

bool sharingPays(std::uint64_t triangles, std::uint64_t copies) {
  return triangles >= kLeastTriangles && copies > 1 && copies - 1 >= kLeastSavedTriangles / triangles;
}

SharedShape makeSharedShape(std::vector<PlacedMesh> first, std::optional<Colour> onlyColour, bool partial,
                            const BuildOptions& options) {
  const Grid grid(options.toleranceMetres);
  if (!gridReaches(first, grid)) return {};
  const glm::dvec3 origin = grid.metresOf(grid.snap(first[0].place(first[0].mesh.positions[0])));
  for (PlacedMesh& placed : first) {
    placed.placement[3] -= glm::dvec4(origin, 0);
    if (onlyColour) placed.mesh.colour = onlyColour->opaque() ? Colour{} : Colour{.alpha = 128};
  }
  ByteWriter pattern;
  Template(first, grid).encode(pattern);
  EncodedObjects objects;
  // What loses a piece is not shared, so that each part which has it is named.
  if (addObjectsOf(std::move(first), {.partial = partial}, options, objects).lostPiece || objects.records().empty())
    return {};

  SharedShape shape;
  std::mutex mutex;
  const NodeBuilder nodes(options, [&](const Chunk& chunk) {
    const std::scoped_lock lock(mutex);
    shape.chunks.push_back(chunk);
  });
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
